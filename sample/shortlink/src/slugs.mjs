import { randomInt } from 'node:crypto';

// No 0, 1, i, l or o: people read these links aloud and copy them from print.
const ALPHABET = '23456789abcdefghjkmnpqrstuvwxyz';
const LENGTH = 7;

export function newSlug() {
  return Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
}
