import { onlyKeys } from '../validate';
import type { NodeList, TimelineQuery } from './api';
import { NODE_CHECKS } from './fields';
import type { DecisionNode, Graph } from './model';
import { pageOf } from './paging';
import { type GraphReader, oldestFirst } from './reader';
import { byAge, goalsHolding, storyOf, type Vertex } from './topology';
import type { NodeDetail } from './views';

function vertexOf(graph: GraphReader, id: unknown, name: string): Vertex {
  return graph.topology.vertex(graph.nodeRecord(id, { name }).rid);
}

function inOrder(graph: GraphReader, vertices: Iterable<Vertex>): DecisionNode[] {
  return [...vertices].sort(byAge).map(({ rid }) => graph.nodeAt(rid));
}

export function story(graph: GraphReader, id: string, name = 'id'): Graph {
  const members = storyOf(vertexOf(graph, id, name));
  const arcs = [...members].flatMap((member) =>
    member.arcs.filter((arc) => arc.source === member && members.has(arc.target)),
  );
  return { nodes: inOrder(graph, members), edges: arcs.map(({ rid }) => graph.edgeAt(rid)).sort(oldestFirst) };
}

export function timeline(graph: GraphReader, query: TimelineQuery): NodeList {
  onlyKeys(query, 'A timeline query', ['goal_id', 'session_id', 'limit']);
  const { goal_id, session_id, limit } = query;
  if (goal_id === undefined) {
    const { nodes, total } = graph.listNodes({ session_id, limit });
    return { nodes: nodes.reverse(), total };
  }
  const session = NODE_CHECKS.session_id(session_id, 'session_id');
  const latestFirst = [...storyOf(vertexOf(graph, goal_id, 'goal_id'))]
    .filter((vertex) => session === null || vertex.session === session)
    .sort((a, b) => byAge(b, a));
  return { nodes: inOrder(graph, pageOf(latestFirst, { limit })), total: latestFirst.length };
}

export function describeNode(graph: GraphReader, id: string): NodeDetail {
  const vertex = vertexOf(graph, id, 'id');
  const goals = goalsHolding(vertex).map(({ rid }) => graph.nodeAt(rid));
  return { node: graph.nodeAt(vertex.rid), links: graph.links(vertex.id), goals };
}
