import type { Command } from 'commander';
import { NODE_TYPES, type NodeType, type Status, STATUSES } from '../core/decisions/model';
import { folded, formatDetail, formatLatest, formatList, formatNode, formatPulse } from '../core/decisions/wording';
import { asNumber, choice } from './flags';
import type { Invocation } from './invocation';

const LIST_LINES = 50;
const PULSE_LINES = 5;

interface ListFlags {
  type?: NodeType;
  status?: Status;
  tag?: string;
  session?: string;
  goal: boolean;
  limit?: number;
}

export function addGraphReads(program: Command, run: Invocation): void {
  program
    .command('list')
    .description('list nodes, newest first')
    .addOption(choice('--type <type>', 'only this type', NODE_TYPES))
    .addOption(choice('--status <status>', 'only this status', STATUSES))
    .option('--tag <tag>', 'only with this tag')
    .option('--session <id>', 'only from this session')
    .option('--no-goal', "only those that are in no goal's story")
    .option('--limit <n>', `at most this many (default: ${LIST_LINES}, or all with --json)`, asNumber)
    .action(async ({ type, status, tag, session, goal, limit: given }: ListFlags) => {
      const limit = given ?? (run.json ? undefined : LIST_LINES + 1);
      const filter = { node_type: type, status, tag, session_id: session, no_goal: !goal, limit };
      const list = await (await run.loom()).decisions.listNodes(filter);
      const lines = folded(list.nodes, list.total, given ?? LIST_LINES).map(
        (node) => `${node.inserted_at.slice(0, 10)} ${formatNode(node)}`,
      );
      run.answer(list, formatList(lines, list.total, 'No nodes.'));
    });

  program
    .command('show <id>')
    .description('show a node with its links')
    .action(async (id: string) => {
      const detail = await (await run.loom()).decisions.describeNode(id);
      run.answer({ ...detail.node, links: detail.links, goals: detail.goals }, formatDetail(detail));
    });

  program
    .command('timeline')
    .description('tell what happened, oldest first, in UTC')
    .option('--goal <id>', "only this goal's story")
    .option('--session <id>', 'only this session')
    .option('--limit <n>', 'only the latest', asNumber)
    .action(async ({ goal, session, limit }: { goal?: string; session?: string; limit?: number }) => {
      const timeline = await (await run.loom()).decisions.timeline({ goal_id: goal, session_id: session, limit });
      run.answer(timeline, formatLatest(timeline));
    });

  program
    .command('pulse')
    .description('report what needs attention')
    .option('--stale-days <n>', 'days without a change that make a node stale (default: 7)', asNumber)
    .option('--limit <n>', `entries in each list (default: ${PULSE_LINES}, or all with --json)`, asNumber)
    .action(async ({ staleDays, limit: given }: { staleDays?: number; limit?: number }) => {
      const limit = given ?? (run.json ? undefined : PULSE_LINES + 1);
      const pulse = await (await run.loom()).decisions.pulse({ stale_days: staleDays, limit });
      run.answer(pulse, formatPulse(pulse, given ?? PULSE_LINES));
    });
}
