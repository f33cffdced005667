// Loaded only for an action that may add a package. The store is loaded only if it does.
import path from 'node:path';
import { type Hold, holdFor, type HoldQuery } from '../core/pushback/hold';
import { exists } from '../core/system/files';
import type * as Briefing from './briefing';

export async function hold(
  query: Omit<HoldQuery, 'lookUp'>,
  load: () => Promise<typeof Briefing>,
): Promise<Hold | undefined> {
  if (!exists(path.join(query.root, '.loom/journal'))) return undefined;
  return holdFor({ ...query, lookUp: async (packages) => (await load()).rejectionsOf(query.root, packages) });
}
