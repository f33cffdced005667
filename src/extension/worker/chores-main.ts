// Work that needs no index, and so must not wait behind one, yet is too slow for the extension host's thread.
import { parentPort } from 'node:worker_threads';
import { parseSettings } from '../../core/config/settings';
import { applyPlan, refreshRuntime } from '../../core/hosts/connect';
import type { Rules } from '../../core/rules/api';
import { judge } from '../../core/rules/judge';
import { openRules } from '../../core/rules/open';
import { parseRules } from '../../core/rules/parser/parse';
import { answer } from './calls';
import type { Call } from './protocol';

const CHORES = {
  applyPlan,
  judge,
  parseRules,
  parseSettings,
  refreshRuntime,
  rules: (root: string, method: keyof Rules, args: unknown[]): unknown =>
    (openRules(root)[method] as (...args: unknown[]) => unknown)(...args),
};

export type Chores = {
  [K in keyof typeof CHORES]: (
    ...args: Parameters<(typeof CHORES)[K]>
  ) => Promise<Awaited<ReturnType<(typeof CHORES)[K]>>>;
};

parentPort?.on('message', (call: Call) => void answer(call, CHORES, (outcome) => parentPort?.postMessage(outcome)));
