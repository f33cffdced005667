// A snapshot is a checksum line, a JSON header line, and the bytes of the database.
import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { systemCode } from '../errors';
import { statOf, writeAtomically } from '../system/files';
import type { Position, SavedIndex } from './journal-index';
import { ensureLocal, type Layout } from './layout';

const SNAPSHOT_VERSION = 2;
const ABANDONED_MS = 60_000;

interface Header {
  owner: string;
  position: Position;
}

/** Ties a snapshot to this very folder and schema, so that one that came with a clone or a copy is not believed. */
function ownerOf(layout: Layout, schemaVersion: number): string {
  return [SNAPSHOT_VERSION, schemaVersion, fs.statSync(layout.local).ino, fs.realpathSync(layout.local)].join(' ');
}

/** Undefined when there is none, or none to be trusted. */
export function loadSnapshot(layout: Layout, schemaVersion: number): SavedIndex | undefined {
  try {
    if (!fs.lstatSync(layout.snapshot).isFile()) return undefined;
    const bytes = fs.readFileSync(layout.snapshot);
    const headerStart = bytes.indexOf('\n') + 1;
    if (bytes.toString('latin1', 0, headerStart) !== `${crc32(bytes.subarray(headerStart))}\n`) return undefined;
    const databaseStart = bytes.indexOf('\n', headerStart) + 1;
    const { owner, position } = JSON.parse(bytes.toString('utf8', headerStart, databaseStart)) as Header;
    return owner === ownerOf(layout, schemaVersion) ? { position, database: bytes.subarray(databaseStart) } : undefined;
  } catch {
    return undefined;
  }
}

/** A process killed while saving leaves its temporary file behind. */
function removeAbandonedFiles(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((entry) => entry.endsWith('.tmp'))) {
    const file = path.join(folder, name);
    if (Date.now() - (statOf(file)?.mtimeMs ?? Infinity) > ABANDONED_MS) fs.rmSync(file, { force: true });
  }
}

/** A snapshot only saves time, so a full disk or a read-only folder is no failure. */
export function saveSnapshot(layout: Layout, schemaVersion: number, save: () => SavedIndex): void {
  try {
    if (!statOf(layout.journal)) return;
    ensureLocal(layout);
    removeAbandonedFiles(layout.local);
    const { position, database } = save();
    const header = Buffer.from(
      `${JSON.stringify({ owner: ownerOf(layout, schemaVersion), position } satisfies Header)}\n`,
    );
    writeAtomically(layout.snapshot, [Buffer.from(`${crc32(database, crc32(header))}\n`), header, database]);
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
  }
}
