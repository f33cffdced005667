// Which note a name means, and which notes name it. Links are resolved when asked for, so a forward reference
// resolves as soon as its target exists.
import path from 'node:path';
import { compareText } from '../text';
import type { Entry } from './entry';
import type { Relation } from './model';
import { permalinkOf, withoutEnding } from './names';

/** Without a label, a heading or a scheme. */
export function bareTarget(target: string): string {
  return target
    .replace(/^memory:\/\//, '')
    .replace(/\\?\|.*$/s, '')
    .replace(/(?<!\b[A-Z])#.*$/s, '')
    .trim();
}

function lastWord(name: string): string {
  return permalinkOf(name).split('/').at(-1)?.replaceAll('-', '') ?? '';
}

function namesOf({ title, file_path, permalink, aliases }: Entry): Set<string> {
  return new Set([title, file_path, permalink, ...aliases].map(lastWord));
}

function keysOf({ target }: Relation): string[] {
  return [lastWord(target), lastWord(bareTarget(target))];
}

/** The ways in which a name can mean a note, the surest first. */
function readings(name: string): ((entry: Entry) => boolean)[] {
  const same = (a: string, b: string): boolean => a.normalize('NFC').toLowerCase() === b.normalize('NFC').toLowerCase();
  const inFolder = ({ file_path, title }: Entry): string => `${path.posix.dirname(file_path)}/${title}`;
  const [stem, slug] = [withoutEnding(name), permalinkOf(name)];
  const endsWith = (whole: string): boolean => `/${permalinkOf(whole)}`.endsWith(`/${slug}`);
  return [
    ({ permalink }) => permalink === name,
    ({ file_path }) => file_path === name,
    (entry) => entry.title === name || inFolder(entry) === name,
    ({ file_path }) => withoutEnding(file_path) === stem,
    (entry) =>
      [entry.title, inFolder(entry), withoutEnding(entry.file_path), ...entry.aliases.map(withoutEnding)].some((each) =>
        same(each, stem),
      ),
    // Also with leading folders left out, as Obsidian allows, or the project's name that Basic Memory puts first.
    (entry) => [entry.permalink, entry.file_path, inFolder(entry), ...entry.aliases].some(endsWith),
  ];
}

class Multimap {
  private readonly sets = new Map<string, Set<Entry>>();

  get(key: string): Entry[] {
    return [...(this.sets.get(key) ?? [])];
  }

  set(keys: Iterable<string>, entry: Entry, present: boolean): void {
    for (const key of keys) {
      const entries = this.sets.get(key) ?? new Set();
      if (present) this.sets.set(key, entries.add(entry));
      else if (entries.delete(entry) && entries.size === 0) this.sets.delete(key);
    }
  }
}

export class Links {
  private readonly byName = new Multimap();
  private readonly byTarget = new Multimap();

  constructor(private readonly projectName: string) {}

  set(entry: Entry, present: boolean): void {
    this.byName.set(namesOf(entry), entry, present);
    this.byTarget.set(entry.relations.flatMap(keysOf), entry, present);
  }

  /** Every note that the surest reading of the name gives. */
  candidates(identifier: string): Entry[] {
    const given = identifier
      .trim()
      .replace(/^memory:\/\//, '')
      .replace(/^\/+/, '');
    const [prefix = '', ...rest] = bareTarget(given).split('/');
    const unprefixed = permalinkOf(prefix) === permalinkOf(this.projectName) ? [rest.join('/')] : [];
    for (const name of new Set([given, bareTarget(given), ...unprefixed].filter(Boolean))) {
      const near = this.byName.get(lastWord(name));
      const found = readings(name)
        .map((reading) => near.filter(reading))
        .find((entries) => entries.length > 0);
      if (found) return found.sort((a, b) => compareText(a.file_path, b.file_path));
    }
    return [];
  }

  /** A link that fits several notes means the one in its own folder, else the one nearest the top. */
  resolve(target: string, from?: Entry): Entry | undefined {
    const folder = path.posix.dirname(from?.file_path ?? '');
    const distance = ({ file_path }: Entry): number =>
      path.posix.dirname(file_path) === folder ? 0 : file_path.split('/').length;
    return this.candidates(/^\.\.?\//.test(target) ? path.posix.join(folder, target) : target).sort(
      (a, b) => distance(a) - distance(b),
    )[0];
  }

  backlinks(entry: Entry): { from: Entry; relation: Relation }[] {
    const names = namesOf(entry);
    return [...new Set([...names].flatMap((name) => this.byTarget.get(name)))]
      .sort((a, b) => compareText(a.file_path, b.file_path))
      .flatMap((from) =>
        from.relations
          .filter(
            (relation) =>
              keysOf(relation).some((key) => names.has(key)) && this.resolve(relation.target, from) === entry,
          )
          .map((relation) => ({ from, relation })),
      );
  }
}
