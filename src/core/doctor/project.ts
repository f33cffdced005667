import { SETTINGS_FILE } from '../config/model';
import type { FileProblem } from '../rules/model';
import { openRules } from '../rules/open';
import { plural } from '../text';
import type { Result } from './model';

const MOST_LISTED = 20;

/** Errors come first, so that the cap hides none behind warnings. */
export function capped(results: Result[]): Result[] {
  const sorted = results.toSorted((a, b) => Number(b.status === 'error') - Number(a.status === 'error'));
  // Nor does it hide a repair.
  const offered = new Set(sorted.slice(0, MOST_LISTED).map(({ repair }) => repair?.summary));
  const offering = sorted
    .slice(MOST_LISTED)
    .filter(({ repair }) => repair && !offered.has(repair.summary) && offered.add(repair.summary));
  const hidden = sorted.slice(MOST_LISTED).filter((result) => !offering.includes(result));
  const rest = hidden.slice(0, 1).map(({ status }) => ({ status, message: `… and ${hidden.length} more like these.` }));
  return [...sorted.slice(0, MOST_LISTED), ...offering, ...rest];
}

export async function checkRules(root: string): Promise<Result[]> {
  const { file, allowed, denied, problems, settings_problems, untrusted } = await openRules(root).load();
  const listed = (name: string | null, found: FileProblem[]): Result[] =>
    capped(found.map(({ severity, line, message }) => ({ status: severity, message: `${name}:${line}: ${message}` })));
  const summary: Result = file
    ? { status: 'ok', message: `${file} allows ${plural(allowed.length, 'operation')} and denies ${denied.length}.` }
    : { status: 'warning', message: 'The project has no LOOM.md, so nothing is allowed or denied.' };
  const unapproved = untrusted.map(({ key, file: name, line }, at): Result => ({
    status: 'warning',
    message: `${name}:${line}: "${key}" is not approved, so it has no effect.`,
    ...(at === Math.min(untrusted.length, MOST_LISTED) - 1 && { advice: 'Run "loom trust" to review and approve.' }),
  }));
  return [summary, ...listed(file, problems), ...listed(SETTINGS_FILE, settings_problems), ...capped(unapproved)];
}
