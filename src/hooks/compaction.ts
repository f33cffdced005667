// Some hosts take no context when they compact a conversation, so it is owed until their next event that does.
import fs from 'node:fs';
import path from 'node:path';
import { ifPresent, readRange, statOf, withFile } from '../core/system/files';
import { loomHome } from '../core/system/paths';
import { shortHash } from '../core/text';
import type { Call } from './events';

const KEPT_MS = 7 * 86_400_000;
const MAX_TRANSCRIPT_BYTES = 64 << 20;

const folder = (): string => path.join(loomHome(), 'sessions');
const noteOf = ({ sessionId, cwd }: Call, kind: string): string =>
  path.join(folder(), `${shortHash(sessionId ?? cwd)}.${kind}`);

function writeNote(file: string, content: string): void {
  fs.mkdirSync(folder(), { recursive: true, mode: 0o700 });
  for (const other of fs.readdirSync(folder()).map((name) => path.join(folder(), name))) {
    if (Date.now() - (statOf(other)?.mtimeMs ?? 0) > KEPT_MS) fs.rmSync(other, { force: true });
  }
  fs.writeFileSync(file, content);
}

export function noteCompaction(call: Call): void {
  writeNote(noteOf(call, 'compacted'), '');
}

/** Looks only at what the transcript has gained since the last look. */
function hasNewSummary(call: Call, transcript: string, mark: string): boolean {
  const stats = statOf(transcript);
  if (!stats?.isFile()) return false;
  const note = noteOf(call, 'read');
  const seen = Number(ifPresent(() => fs.readFileSync(note, 'utf8'))) || 0;
  const start = Math.max(seen <= stats.size ? seen : 0, stats.size - MAX_TRANSCRIPT_BYTES);
  writeNote(note, String(stats.size));
  return withFile(transcript, 'r', (fd) => readRange(fd, start, stats.size - start).includes(mark));
}

/** True once for each compaction. */
export function takeCompaction(call: Call, summaryMark: string | undefined): boolean {
  if (summaryMark && call.transcript) return hasNewSummary(call, call.transcript, summaryMark);
  return ifPresent(() => fs.unlinkSync(noteOf(call, 'compacted')) ?? true) === true;
}
