import type { WriteContext } from '../store/store';
import type { Operation } from '../store/transaction';
import { flag, numberBetween, onlyKeys, optional } from '../validate';
import type { Deduplicated, DeduplicateOptions } from './api';
import { type Catalog, scopeTest } from './catalog';
import { eitherOf, joinsExactly } from './conditions';
import { mergeOperations, reachOfBoth } from './curation';
import { allPairs, pairOf, textKey } from './likeness';
import { type Behavior, type Conditions, type Scope, SCOPES } from './model';
import type { BehaviorStores } from './stores';

const DUPLICATE_THRESHOLD = 0.9;
export const MAX_PAIRS = 500;

export function thresholdOf(given: unknown, usual: number): number {
  return optional(numberBetween(0, 1), given, 'threshold') ?? usual;
}

/**
 * Each behavior whose text an older one in its scope has, with that one. Across scopes nothing is merged: the team
 * would lose the project's copy, or other projects the global one.
 */
function repeats(catalog: Catalog, scope: Scope): [source: Behavior, target: Behavior][] {
  const oldest = new Map<string, { target: Behavior; when: Conditions }[]>();
  const keptApart = new Set(
    catalog.liveEdges().flatMap(({ from, to }) => (textKey(from) === textKey(to) ? [from, to] : [])),
  );
  return catalog.inForce.toReversed().flatMap((behavior) => {
    if (behavior.scope !== scope || keptApart.has(behavior)) return [];
    const older = oldest.get(textKey(behavior)) ?? [];
    const kept = older.find(({ when }) => joinsExactly(when, behavior.when));
    if (kept) kept.when = eitherOf(kept.when, behavior.when);
    else oldest.set(textKey(behavior), [...older, { target: behavior, when: behavior.when }]);
    return kept ? [[behavior, kept.target]] : [];
  });
}

export async function deduplicate(stores: BehaviorStores, options: DeduplicateOptions): Promise<Deduplicated> {
  onlyKeys(options, 'A deduplication', ['dry_run', 'threshold', 'scope']);
  const [inScope, threshold] = [scopeTest(options.scope), thresholdOf(options.threshold, DUPLICATE_THRESHOLD)];
  const dry_run = optional(flag, options.dry_run, 'dry_run') ?? false;
  const merges: [Behavior, Behavior][] = [];
  for (const scope of SCOPES.filter((each) => inScope({ scope: each }))) {
    const merge = (catalog: Catalog, operations: Operation[], context: WriteContext): typeof merges => {
      const [pairs, widened] = [repeats(catalog, scope), new Map<Behavior, Behavior>()];
      for (const [source, original] of pairs) {
        const target = widened.get(original) ?? original;
        operations.push(...mergeOperations(source, target, context));
        widened.set(original, { ...target, ...reachOfBoth(target, source) });
      }
      return pairs;
    };
    merges.push(...(await (dry_run ? stores.read((catalog) => repeats(catalog, scope)) : stores.write(scope, merge))));
  }
  return stores.read((catalog) => {
    const merged = new Set(merges.map(([source]) => source.id));
    const { pairs, total } = allPairs(
      catalog,
      catalog.inForce.filter((each) => inScope(each) && !merged.has(each.id)),
      threshold,
      MAX_PAIRS,
    );
    const results = [
      ...merges.map(([source, target]) => ({ ...pairOf(source, target), action: 'merge' as const })),
      ...pairs.map((pair) => ({ ...pair, action: 'review' as const })),
    ];
    return {
      duplicates_found: merges.length + total,
      merged: merges.length,
      results: results.slice(0, MAX_PAIRS),
      dry_run,
    };
  });
}
