import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { newSlug } from './slugs.mjs';

const LOG = 'links.jsonl';
const lines = existsSync(LOG) ? readFileSync(LOG, 'utf8').split('\n').filter(Boolean) : [];
const targets = new Map(lines.map((line) => JSON.parse(line)));

export function shorten(target) {
  let slug = newSlug();
  while (targets.has(slug)) slug = newSlug();
  appendFileSync(LOG, `${JSON.stringify([slug, target])}\n`, { flush: true });
  targets.set(slug, target);
  return slug;
}

export function targetOf(slug) {
  return targets.get(slug.toLowerCase());
}
