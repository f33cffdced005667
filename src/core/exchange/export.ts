import { EXPORT_FORMATS, type ExportFormat, type ExportOptions } from '../api';
import type { Graph } from '../decisions/model';
import { story, timeline } from '../decisions/narrative';
import type { GraphReader } from '../decisions/reader';
import { oneOf, onlyKeys } from '../validate';
import { toDot } from './dot';
import { toLoomJson } from './loom-json';
import { toMermaid } from './mermaid';

const WRITERS: Record<ExportFormat, (graph: Graph) => string> = { json: toLoomJson, mermaid: toMermaid, dot: toDot };

export function exportGraph(graph: GraphReader, options: ExportOptions): string {
  onlyKeys(options, 'An export', ['format', 'goal_id']);
  const write = WRITERS[oneOf(EXPORT_FORMATS)(options.format ?? 'json', 'format')];
  if (options.goal_id !== undefined) return write(story(graph, options.goal_id, {}, 'goal_id'));
  return write({ nodes: timeline(graph, {}).nodes, edges: graph.listEdges({}) });
}
