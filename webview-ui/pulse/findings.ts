import type { PulseList } from '../../src/core/decisions/views';
import type { Action, NodeBrief } from '../../src/protocol/messages';
import { ago } from '../format';

export interface FindingKind {
  list: PulseList;
  heading: string;
  icon: string;
  /** Whether anything on this list calls for attention. */
  warns: boolean;
  explanation: string;
  whenEmpty: string;
  fact(node: NodeBrief): string;
  /** The main action, then others that show as icons. */
  actions(id: string): { label: string; icon?: string; action: Action }[];
}

const logged = (node: NodeBrief): string => `Logged ${ago(node.inserted_at)}`;
const complete = (id: string): ReturnType<FindingKind['actions']>[number] => ({
  label: 'Mark completed',
  icon: 'pass',
  action: { name: 'changeStatus', id, status: 'completed' },
});

export const FINDINGS: FindingKind[] = [
  {
    list: 'coverage_gaps',
    heading: 'Coverage gaps',
    icon: 'warning',
    warns: true,
    explanation: 'Active goals with no action or outcome.',
    whenEmpty: 'Every active goal has work behind it.',
    fact: logged,
    actions: (id) => [
      { label: 'Log action', action: { name: 'logNode', id, node_type: 'action' } },
      { label: 'Abandon', icon: 'circle-slash', action: { name: 'changeStatus', id, status: 'abandoned' } },
    ],
  },
  {
    list: 'low_confidence',
    heading: 'Low confidence',
    icon: 'question',
    warns: true,
    explanation: 'Still active, and held with less than 50% confidence.',
    whenEmpty: 'Nothing active is in doubt.',
    fact: (node) => `${node.confidence}% confidence`,
    actions: (id) => [
      { label: 'Add evidence', action: { name: 'logNode', id, node_type: 'observation' } },
      { label: 'Edit', icon: 'edit', action: { name: 'editNode', id } },
    ],
  },
  {
    list: 'stale_nodes',
    heading: 'Stale',
    icon: 'watch',
    warns: true,
    explanation: 'Active, but unchanged for',
    whenEmpty: 'Everything active was looked at lately.',
    fact: (node) => `Changed ${ago(node.updated_at)}`,
    actions: (id) => [{ label: 'Still holds', action: { name: 'stillHolds', id } }, complete(id)],
  },
  {
    list: 'no_goal',
    heading: 'No goal',
    icon: 'inbox',
    warns: true,
    explanation: 'Not part of any goal’s story.',
    whenEmpty: 'Everything belongs to a goal.',
    fact: logged,
    actions: (id) => [{ label: 'Link', action: { name: 'linkNode', id } }, complete(id)],
  },
  {
    list: 'active_goals',
    heading: 'Active goals',
    icon: 'target',
    warns: false,
    explanation: 'The most recently worked on first.',
    whenEmpty: 'No goal is active.',
    fact: logged,
    actions: (id) => [{ label: 'Log decision', action: { name: 'logDecision', id } }, complete(id)],
  },
  {
    list: 'recent_decisions',
    heading: 'Recent decisions',
    icon: 'law',
    warns: false,
    explanation: 'The newest first.',
    whenEmpty: 'No decision is logged yet.',
    fact: logged,
    actions: (id) => [
      { label: 'Log outcome', action: { name: 'logNode', id, node_type: 'outcome' } },
      { label: 'Supersede', icon: 'replace', action: { name: 'supersede', id } },
    ],
  },
];
