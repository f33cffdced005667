import { oneOf } from '../validate';
import { pageOf } from './paging';
import type { GraphReader } from './reader';
import { byAge, storyOf, type Topology, type Vertex } from './topology';
import type { Lane, LaneItem, Lanes, LanesQuery } from './views';

/** A pause this long ends a sitting. */
const PAUSE_MS = 90 * 60_000;

interface LanePlan extends Pick<Lane, 'key' | 'kind'> {
  lastActivity: number;
  goal?: Vertex;
  members(): Iterable<Vertex>;
}

function planOf(kind: Lane['kind'], key: string, members: Vertex[]): LanePlan {
  const lastActivity = members.reduce((last, { created }) => Math.max(last, created), -Infinity);
  return { kind, key, lastActivity, members: () => members };
}

function goalLanes({ goals, withoutGoal }: Topology): LanePlan[] {
  const lanes = goals.map(({ goal, lastActivity }): LanePlan => {
    return { kind: 'goal', key: goal.id, lastActivity, goal, members: () => storyOf(goal) };
  });
  return withoutGoal.length > 0 ? [...lanes, planOf('no_goal', 'no_goal', withoutGoal)] : lanes;
}

function sessionLanes({ vertices }: Topology): LanePlan[] {
  const sessions = new Map<string, Vertex[]>();
  const sittings: Vertex[][] = [];
  for (const vertex of vertices.toSorted(byAge)) {
    const run = vertex.session === null ? sittings.at(-1) : sessions.get(vertex.session);
    const previous = run?.at(-1)?.created ?? -Infinity;
    if (run && (vertex.session !== null || vertex.created - previous < PAUSE_MS)) run.push(vertex);
    else if (vertex.session === null) sittings.push([vertex]);
    else sessions.set(vertex.session, [vertex]);
  }
  return [
    ...[...sessions].map(([session, members]) => planOf('session', session, members)),
    ...sittings.map((members) => planOf('sitting', `sitting-${members[0]?.id}`, members)),
  ];
}

export function lanes(graph: GraphReader, query: LanesQuery): Lanes {
  const byGoal = oneOf(['goal', 'session'])(query.group_by ?? 'goal', 'group_by') === 'goal';
  const plans = (byGoal ? goalLanes : sessionLanes)(graph.topology).sort((a, b) => b.lastActivity - a.lastActivity);
  const shown = pageOf(plans, query).map((plan): Lane => {
    const items = [...plan.members()].sort(byAge).map(({ rid }): LaneItem => {
      const { id, node_type, title, status, confidence, inserted_at } = graph.nodeAt(rid);
      return { id, node_type, title, status, confidence, inserted_at };
    });
    const lead = items.find((item) => (plan.goal ? item.id === plan.key : item.node_type === 'goal')) ?? items[0];
    const title = plan.kind === 'no_goal' ? 'No goal' : plan.kind === 'session' ? plan.key : (lead?.title ?? '');
    return { key: plan.key, kind: plan.kind, title, status: plan.goal?.status ?? null, items };
  });
  return { lanes: shown, total: plans.length };
}
