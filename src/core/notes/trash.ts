// Deleted and overwritten files are kept in LOOM_HOME, as trash/TIME/PATH.
import fs from 'node:fs';
import path from 'node:path';
import { ensurePrivateFolder } from '../rules/state';
import { ifPresent, uniqueName } from '../system/files';
import type { NoteIndex } from './note-index';

export interface Discarded {
  file_path: string;
  deleted_at: string;
  copy: string;
}

export function keepCopy({ home, folder }: NoteIndex, relative: string): void {
  const copy = path.join(home, 'trash', `${Date.now()}-${uniqueName()}`, relative);
  ensurePrivateFolder(path.dirname(copy));
  fs.copyFileSync(path.join(folder, relative), copy);
}

/** Newest first. */
export function discarded({ home }: NoteIndex): Discarded[] {
  const trash = path.join(home, 'trash');
  const batches = (ifPresent(() => fs.readdirSync(trash)) ?? [])
    .filter((name) => /^\d+-/.test(name))
    .sort()
    .reverse();
  return batches.flatMap((batch) =>
    fs
      .readdirSync(path.join(trash, batch), { recursive: true, encoding: 'utf8' })
      .map((name) => ({
        file_path: name.replaceAll(path.sep, '/'),
        deleted_at: new Date(parseInt(batch)).toISOString(),
        copy: path.join(trash, batch, name),
      }))
      .filter(({ copy }) => fs.statSync(copy).isFile()),
  );
}
