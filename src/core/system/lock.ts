// A lock is a folder with one file in it, named after its holder. It is taken by renaming a prepared folder into
// place, which fails while another is there. A dead holder is removed by name, so two processes that both find it
// dead cannot remove each other's fresh lock.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LoomError, systemCode } from '../errors';
import { ifPresent, statOf } from './files';
import { isAlive, ownIdentity } from './process-identity';

const WAIT_MS = 30_000;
const HEARTBEAT_MS = 1000;
/** A holder in another container or on another machine cannot be seen, so its heartbeat speaks for it. */
const SILENCE_MS = 10_000;
const HOLDER_NAME = /^([0-9a-f]+)-([1-9]\d*)-(\d+)-[0-9a-f]+$/;

const held = new Set<() => void>();
// A worker thread that fails leaves its process alive, so nobody else could tell that its lock is abandoned.
process.on('exit', () => held.forEach((release) => release()));

function isLiveHolder(entry: string, name: string): boolean {
  const [, place = '', pid, started = ''] = HOLDER_NAME.exec(name) ?? [];
  const seenAt = statOf(entry)?.mtimeMs;
  if (pid === undefined || seenAt === undefined) return false;
  return isAlive({ place, pid: Number(pid), started }, seenAt) ?? Math.abs(Date.now() - seenAt) < SILENCE_MS;
}

function holderNames(lock: string): string[] {
  return ifPresent(() => fs.readdirSync(lock)) ?? [];
}

export function isLocked(lock: string): boolean {
  return holderNames(lock).some((name) => isLiveHolder(path.join(lock, name), name));
}

function vacate(lock: string, name?: string): void {
  if (name !== undefined) fs.rmSync(path.join(lock, name), { force: true, recursive: true });
  try {
    fs.rmdirSync(lock);
  } catch {
    // It is gone already, or it has its next holder.
  }
}

function removeDeadClaims(lock: string): void {
  const [folder, prefix] = [path.dirname(lock), `${path.basename(lock)}.`];
  for (const entry of fs.readdirSync(folder).filter((name) => name.startsWith(prefix))) {
    const [claim, name] = [path.join(folder, entry), entry.slice(prefix.length)];
    if (HOLDER_NAME.test(name) && !isLiveHolder(claim, name)) fs.rmSync(claim, { force: true, recursive: true });
  }
}

function tryToTake(lock: string, name: string): boolean {
  const claim = `${lock}.${name}`;
  fs.mkdirSync(claim, { recursive: true });
  try {
    fs.writeFileSync(path.join(claim, name), '');
    fs.renameSync(claim, lock);
    return true;
  } catch (error) {
    fs.rmSync(claim, { force: true, recursive: true });
    const taken = process.platform === 'win32' ? ['EPERM', 'EEXIST', 'ENOTEMPTY'] : ['EEXIST', 'ENOTEMPTY'];
    if (taken.includes(systemCode(error) ?? '')) return false;
    throw error;
  }
}

/** Removes holders that have died, and names the one that has not. */
function liveHolder(lock: string): string | undefined {
  const names = holderNames(lock);
  if (names.length === 0) vacate(lock);
  for (const name of names) {
    if (isLiveHolder(path.join(lock, name), name)) return name;
    vacate(lock, name);
    removeDeadClaims(lock);
  }
  return undefined;
}

async function acquire(lock: string, name: string, waitMs: number): Promise<void> {
  const deadline = performance.now() + waitMs;
  while (!tryToTake(lock, name)) {
    let holder: string | undefined;
    do {
      holder = liveHolder(lock);
      if (performance.now() > deadline) {
        const who = holder === undefined ? 'Another process' : `Process ${HOLDER_NAME.exec(holder)?.[2]}`;
        throw new LoomError('locked', `${who} has held ${lock} for over ${waitMs / 1000} s. Nothing was written.`);
      }
      await sleep(1 + Math.random() * 4);
    } while (holder !== undefined);
  }
}

/** Runs `work` while no other process, and no other call in this one, holds the lock at this path. */
export async function withLock<T>(lock: string, work: () => T | Promise<T>, waitMs: number = WAIT_MS): Promise<T> {
  const { place, pid, started } = ownIdentity();
  const name = `${place}-${pid}-${started}-${randomBytes(4).toString('hex')}`;
  await acquire(lock, name, waitMs);
  const beat = (): void => fs.utimes(path.join(lock, name), new Date(), new Date(), () => undefined);
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  const release = (): void => {
    clearInterval(heartbeat);
    held.delete(release);
    vacate(lock, name);
  };
  held.add(release);
  try {
    return await work();
  } finally {
    release();
  }
}
