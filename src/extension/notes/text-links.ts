// The links in a note's text, saved or not.
import { bodyStart } from '../../core/notes/front-matter';
import { linksIn } from '../../core/notes/grammar';
import { bareTarget } from '../../core/notes/links';
import { proseLines } from '../../core/notes/markdown';
import { isNoteFile, withoutEnding } from '../../core/notes/names';

/** Offsets in the text, brackets included. */
export type TextLink = ReturnType<typeof linksIn>[number];

export function textLinks(text: string): TextLink[] {
  return proseLines(text, bodyStart(text)).flatMap((line) =>
    linksIn(line.text).map(({ target, start, end }) => ({ target, start: line.start + start, end: line.start + end })),
  );
}

/** Whether writing a note would mend this link. It would not for a decision, a wildcard or an attachment. */
export function isMissingNote(target: string): boolean {
  const name = bareTarget(target);
  return !/^$|^decision:|\*|\/$/.test(name) && (isNoteFile(name) || withoutEnding(name) === name);
}

/** The link that is being typed at `offset`: where its name starts and ends, and how many `]` it lacks. */
export function openLinkAt(text: string, offset: number): { start: number; end: number; closing: string } | undefined {
  const line = proseLines(text, bodyStart(text)).findLast(({ start }) => start <= offset);
  if (!line || offset > line.start + line.text.length) return undefined;
  const [before, after] = [line.text.slice(0, offset - line.start), line.text.slice(offset - line.start)];
  const typed = /\[\[([^[\]|#]{0,200})$/.exec(before)?.[1];
  const inCode = (before.match(/`+/g)?.length ?? 0) % 2 === 1 && after.includes('`');
  if (typed === undefined || inCode) return undefined;
  const rest = /^([^[\]|#]*)[^[\]]*\]\]/.exec(after)?.[1];
  const closing = rest !== undefined ? '' : after.startsWith(']') ? ']' : ']]';
  return { start: offset - typed.length, end: offset + (rest?.length ?? 0), closing };
}
