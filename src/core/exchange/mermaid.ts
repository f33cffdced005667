import type { EdgeType, Graph, NodeType } from '../decisions/model';
import { toDiagram } from './diagram';

const BRACKETS: Record<NodeType, [string, string]> = {
  goal: ['([', '])'],
  decision: ['{{', '}}'],
  option: ['(', ')'],
  action: ['[', ']'],
  outcome: ['[[', ']]'],
  observation: ['[/', '/]'],
  revisit: ['>', ']'],
  assumption: ['[\\', '\\]'],
};

const ARROWS: Partial<Record<EdgeType, string>> = {
  chosen: '==>',
  rejected: '-.-x',
  supersedes: '-.->',
  conflicts: '--x',
};

/** Entity codes for everything that Mermaid could take as syntax, HTML, Markdown, maths or an icon. */
function quoted(lines: readonly string[]): string {
  const escape = (line: string): string => line.replace(/["#$%&*:;<>[\\\]_`|~]/g, (mark) => `#${mark.charCodeAt(0)};`);
  return `"${lines.map(escape).join('<br>')}"`;
}

export function toMermaid(graph: Graph): string {
  const { nodes, edges } = toDiagram(graph);
  const statements = [
    ...nodes.map(({ name, node, lines, setAside }) => {
      const [open, close] = BRACKETS[node.node_type];
      return `${name}${open}${quoted(lines)}${close}${setAside ? ':::setAside' : ''}`;
    }),
    ...edges.map(({ from, to, edge, lines }) => {
      return `${from} ${ARROWS[edge.edge_type] ?? '-->'}${lines.length > 0 ? `|${quoted(lines)}|` : ''} ${to}`;
    }),
    'classDef setAside stroke-dasharray:4 3,opacity:0.7',
  ];
  return `flowchart LR\n${statements.map((statement) => `  ${statement}\n`).join('')}`;
}
