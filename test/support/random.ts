import { createHash } from 'node:crypto';

/** The same seed gives the same choices. */
export function seeded(seed) {
  let count = 0;
  const below = (limit) => createHash('sha256').update(`${seed} ${count++}`).digest().readUInt32BE() % limit;
  const pick = (items) => items[below(items.length)];
  return { below, pick, text: (length, letters) => Array.from({ length }, () => pick(letters)).join('') };
}
