// Stored text may hold escape sequences or direction overrides. They are shown, never obeyed.
const UNSAFE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;

/** The spelling is JSON's own, so JSON passed through here still parses to the same value. */
function forTerminal(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(UNSAFE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function print(text: string): void {
  if (text !== '') process.stdout.write(forTerminal(text.endsWith('\n') ? text : `${text}\n`));
}

export function printError(text: string): void {
  process.stderr.write(`${forTerminal(text)}\n`);
}

export function warn(text: string): void {
  printError(`warning: ${text}`);
}

export function showProgress(doing: string, fraction: number): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(fraction < 1 ? `\r${doing}: ${Math.round(fraction * 100)}%` : '\r\x1b[K');
}
