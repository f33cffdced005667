import type { Loom } from '../../core/api';
import type { Decisions } from '../../core/decisions/api';
import type { DecisionNode } from '../../core/decisions/model';
import { LIMITS, type Handlers, type NodeBrief, type Params, type Queries } from '../../protocol/messages';
import { cropStory, MAX_STORY_NODES } from '../../protocol/story';
import { behaviorHandlers } from './behavior-queries';

/** Answers the pages' questions, each within the protocol's limits. */
export function queryHandlers(
  loom: Loom,
  defaultStaleDays: () => number | undefined,
): Handlers<Exclude<keyof Queries, 'neighbourhood'>> {
  const { decisions } = loom;
  return {
    ...behaviorHandlers(loom.behaviors),
    lanes: (query) => decisions.lanes({ ...query, limit: LIMITS.lanes, item_limit: LIMITS.laneItems }),

    async story(params) {
      const root = await storyRoot(decisions, params);
      if (!root) return null;
      const centre = (params.focus_id ? await decisions.getNode(params.focus_id) : null) ?? root;
      const near = await decisions.story(root.id, { limit: MAX_STORY_NODES, near_id: centre.id });
      const story = cropStory(near, root, centre.id);
      const cut = new Map(near.cut.map(({ id, edges }) => [id, edges]));
      for (const node of story.nodes) node.hidden_links += cut.get(node.id) ?? 0;
      return { ...story, total: near.total };
    },

    async pulse({ stale_days }) {
      const pulse = await decisions.pulse({ stale_days: stale_days ?? defaultStaleDays(), limit: LIMITS.findings });
      return {
        ...pulse,
        active_goals: pulse.active_goals.map(brief),
        recent_decisions: pulse.recent_decisions.map(brief),
        coverage_gaps: pulse.coverage_gaps.map(brief),
        low_confidence: pulse.low_confidence.map(brief),
        stale_nodes: pulse.stale_nodes.map(brief),
        no_goal: pulse.no_goal.map(brief),
      };
    },

    async detail({ id }) {
      if (!(await decisions.getNode(id))) return null;
      const { node, links, goals } = await decisions.describeNode(id);
      return {
        node,
        links: links.slice(0, LIMITS.links),
        goals: goals.slice(0, LIMITS.links),
        link_count: links.length,
      };
    },

    async find({ text, goals_only }) {
      if (!text.trim()) {
        const { goals, total } = await decisions.goals({ limit: LIMITS.choices });
        return { choices: goals.map(({ goal, size }) => ({ ...brief(goal), size })), total };
      }
      const node_type = goals_only ? 'goal' : undefined;
      const { results, total } = await loom.search(text, { kind: 'decision', node_type, limit: LIMITS.choices });
      return {
        choices: results.map(({ id, node_type, title, status, tags }) => ({ id, node_type, title, status, tags })),
        total,
      };
    },
  };
}

async function storyRoot(decisions: Decisions, params: Params<'story'>): Promise<DecisionNode | undefined> {
  const root = params.root_id ? await decisions.getNode(params.root_id) : null;
  if (params.focus_id && params.focus_id !== root?.id && (await decisions.getNode(params.focus_id))) {
    const { node, goals } = await decisions.describeNode(params.focus_id);
    if (node.node_type === 'goal') return node;
    return goals.find((goal) => goal.id === root?.id) ?? goals[0] ?? node;
  }
  if (root) return root;
  const { goals } = await decisions.goals({ limit: LIMITS.choices });
  const latest = goals.find(({ size }) => size > 0) ?? goals[0];
  return latest?.goal ?? (await decisions.listNodes({ limit: 1 })).nodes[0];
}

function brief({ id, node_type, title, status, confidence, tags, inserted_at, updated_at }: DecisionNode): NodeBrief {
  return { id, node_type, title, status, confidence, tags, inserted_at, updated_at };
}
