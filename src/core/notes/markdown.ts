// Notes are read a line at a time. Their grammar is by line, and a full Markdown parser takes milliseconds for each
// note, which is too long for a folder of thousands.
export interface Line {
  text: string;
  /** From 1. */
  number: number;
  start: number;
  /** Past its line end. */
  end: number;
}

export interface Heading {
  level: number;
  title: string;
  start: number;
  end: number;
}

const FENCE = /^[ \t>]*(?:[-*+] +)?(`{3,}|~{3,})(.*)$/;

/** The lines from an offset on, without those in code fences. */
export function proseLines(text: string, from = 0): Line[] {
  const lines: Line[] = [];
  let fence: string | undefined;
  let number = 0;
  for (const { 0: whole, 1: content = '', index: start } of text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g)) {
    number++;
    if (start < from || whole === '') continue;
    const [, marks, info = ''] = FENCE.exec(content) ?? [];
    if (fence !== undefined) {
      if (marks?.startsWith(fence) && info.trim() === '') fence = undefined;
    } else if (marks && !(marks.startsWith('`') && info.includes('`'))) fence = marks;
    else lines.push({ text: content, number, start, end: start + whole.length });
  }
  return lines;
}

export function headingsOf(text: string, from = 0): Heading[] {
  return proseLines(text, from).flatMap(({ text: line, start, end }, at, lines): Heading[] => {
    const marks = /^ {0,3}(#{1,6})(?=[ \t]|$)/.exec(line);
    if (marks)
      return [
        {
          level: marks[1]?.length ?? 1,
          title: line.slice(marks[0].length).trim().replace(/ #+$/, '').trim(),
          start,
          end,
        },
      ];
    const [before, under] = [lines[at - 1], lines[at + 1]];
    const isUnderlined =
      under?.start === end &&
      /^ {0,3}(=+|-{2,})\s*$/.test(under.text) &&
      /^[^\s>*+|-]/.test(line) &&
      !before?.text.trim();
    return isUnderlined ? [{ level: under.text.includes('=') ? 1 : 2, title: line.trim(), start, end: under.end }] : [];
  });
}
