import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';

export type Direction = 'LR' | 'TB';

export interface Size {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are its centre. */
export type Box = Point & Size;

export interface Link {
  from_node_id: string;
  to_node_id: string;
  edge_type: string;
  rationale?: string | null;
}

export interface Route {
  edge: Link;
  /** From the edge's source to its target. */
  points: Point[];
  label?: Point & { text: string };
}

export interface Layout extends Size {
  direction: Direction;
  boxes: Map<string, Box>;
  routes: Route[];
}

/** These are plain from the cards that they reach. */
const UNLABELLED = ['leads_to', 'links_to', 'chosen', 'rejected'];

/**
 * Dagre's work grows with the layers that edges cross, and a tangle of them takes it many seconds. So it gets the edges
 * that hold the story together, and others within this budget of edges times nodes. The rest are drawn direct.
 */
const CROSS_LINK_BUDGET = 1200;

function routedEdges(ids: string[], edges: Link[]): Set<Link> {
  const partOf = new Map(ids.map((id) => [id, id]));
  let spare = CROSS_LINK_BUDGET / ids.length;
  return new Set(
    edges.filter((edge) => {
      const [a = '', b] = [partOf.get(edge.from_node_id), partOf.get(edge.to_node_id)];
      if (a === b) return spare-- > 0;
      for (const [id, part] of partOf) if (part === b) partOf.set(id, a);
      return true;
    }),
  );
}

export function layOut(sizes: Map<string, Size>, edges: Link[], direction: Direction): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: direction, nodesep: direction === 'LR' ? 14 : 20, edgesep: 8, ranksep: 48 });
  // Dagre keeps nodes in plain objects, where an imported id such as "constructor" is not safe.
  const names = new Map([...sizes.keys()].map((id, index) => [id, `n${index}`]));
  for (const [id, size] of sizes) graph.setNode(names.get(id) ?? '', { ...size });

  const routed = routedEdges([...sizes.keys()], edges);
  // Edges between the same two nodes share one route, and one label that names them all.
  const bundles = new Map<string, EdgeLabel & { types: Set<string> }>();
  const laid = edges.map((edge) => {
    const ends = [names.get(edge.from_node_id) ?? '', names.get(edge.to_node_id) ?? ''];
    // `supersedes` points from new to old, but the old node belongs first.
    const reversed = edge.edge_type === 'supersedes';
    const [from = '', to = ''] = reversed ? ends.toReversed() : ends;
    const bundle = bundles.get(`${from} ${to}`) ?? { types: new Set(), labelpos: 'c' };
    bundles.set(`${from} ${to}`, bundle);
    if (!UNLABELLED.includes(edge.edge_type)) {
      bundle.types.add(edge.edge_type.replace(/[_-]/g, ' '));
      Object.assign(bundle, { width: labelOf(bundle).length * 6.5, height: 16 });
    }
    if (from !== to && routed.has(edge)) graph.setEdge(from, to, bundle);
    return { edge, reversed, bundle };
  });
  layout(graph);

  const boxes = new Map<string, Box>();
  for (const [id, size] of sizes) {
    const { x = 0, y = 0 } = graph.node(names.get(id) ?? '');
    boxes.set(id, { x, y, ...size });
  }
  const routes = laid.flatMap(({ edge, reversed, bundle }): Route[] => {
    const [from, to] = [boxes.get(edge.from_node_id), boxes.get(edge.to_node_id)];
    if (!from || !to || from === to) return [];
    const inner = (reversed ? bundle.points?.toReversed() : bundle.points)?.slice(1, -1) ?? [];
    const label =
      bundle.points && bundle.types.size > 0
        ? { x: bundle.x ?? 0, y: bundle.y ?? 0, text: labelOf(bundle) }
        : undefined;
    return [{ edge, label, points: [port(from, to, direction), ...inner, port(to, from, direction)] }];
  });
  const { width = 0, height = 0 } = graph.graph();
  return { direction, width, height, boxes, routes };
}

function labelOf({ types }: { types: Set<string> }): string {
  return [...types].join(', ');
}

/** The middle of the side that faces the other box. */
function port(box: Box, other: Box, direction: Direction): Point {
  return direction === 'LR'
    ? { x: box.x + ((Math.sign(other.x - box.x) || 1) * box.width) / 2, y: box.y }
    : { x: box.x, y: box.y + ((Math.sign(other.y - box.y) || 1) * box.height) / 2 };
}

/** The box that an arrow key reaches: near, and as straight ahead as can be. */
export function neighbour(boxes: Map<string, Box>, fromId: string, step: Point): string | undefined {
  const from = boxes.get(fromId);
  let best: { id: string; cost: number } | undefined;
  for (const [id, box] of boxes) {
    const [dx, dy] = [box.x - (from?.x ?? 0), box.y - (from?.y ?? 0)];
    const ahead = dx * step.x + dy * step.y;
    const cost = ahead + 2 * Math.abs(dx * step.y + dy * step.x);
    if (ahead > 1 && (!best || cost < best.cost)) best = { id, cost };
  }
  return best?.id;
}
