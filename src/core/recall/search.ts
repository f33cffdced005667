import { type DecisionHit, SEARCH_KINDS, SEARCH_MODES, type SearchOptions, type SearchResults } from '../api';
import { NODE_CHECKS } from '../decisions/fields';
import { oldestFirst } from '../decisions/reader';
import { facet } from '../decisions/tables';
import { formatStanding } from '../decisions/wording';
import type { MemoryTables } from '../schema';
import { count, filledText, oneOf, onlyKeys, optional } from '../validate';
import { queryTerms } from './terms';

const queryText = filledText(10_000);

/** The index orders equals as it happened to read them, which differs between clones. The newest should come first. */
const TIES_WEIGHED = 20;

// An option's short title would outrank the decision that explains it, and an outdated node its successor.
const PRIORS = { [facet.type('option')]: 0.5, [facet.status('superseded')]: 0.75 };

export function search({ graph, keywords }: MemoryTables, query: string, options: SearchOptions): SearchResults {
  onlyKeys(options, 'A search', ['kind', 'mode', 'node_type', 'status', 'limit']);
  optional(oneOf(SEARCH_KINDS), options.kind, 'kind');
  optional(oneOf(SEARCH_MODES), options.mode, 'mode');
  const type = optional(NODE_CHECKS.node_type, options.node_type, 'node_type');
  const status = optional(NODE_CHECKS.status, options.status, 'status');
  const limit = optional(count, options.limit, 'limit') ?? 10;
  const { hits, total } = keywords.search({
    terms: queryTerms(queryText(query, 'The search text')),
    facets: [...(type ? [facet.type(type)] : []), ...(status ? [facet.status(status)] : [])],
    priors: PRIORS,
    limit: limit + TIES_WEIGHED,
    complete: true,
  });
  const lowest = hits[limit - 1]?.score ?? 0;
  const best = hits
    .filter(({ score }) => score >= lowest)
    .map((hit) => ({ ...hit, node: graph.nodeAt(hit.document) }))
    .sort((a, b) => b.score - a.score || oldestFirst(b.node, a.node))
    .slice(0, limit);
  const results = best.map(({ document, score, node }): DecisionHit => {
    const { id, title, node_type, status, description, inserted_at } = node;
    const standing = formatStanding(graph.verdictLinks(document));
    return {
      kind: 'decision',
      id,
      title,
      score: Number(score.toPrecision(4)),
      node_type,
      status,
      description,
      inserted_at,
      standing,
    };
  });
  return { results, total };
}
