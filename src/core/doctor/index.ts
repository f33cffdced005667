import { messageOf } from '../errors';
import { checkAgents } from './agents';
import type { Check, Finding, Report, Result } from './model';
import { checkJournal, checkRules } from './project';

export type { Finding, Report } from './model';

/** In the order of the report. */
const CHECKS: Record<string, Check> = { journal: checkJournal, rules: checkRules, agents: checkAgents };

/** A check that fails is a finding, and the others still run. */
export async function runDoctor(root: string): Promise<Report> {
  const checks: Finding[] = [];
  for (const [check, run] of Object.entries(CHECKS)) {
    const results = await run(root).catch((error): Result[] => [{ status: 'error', message: messageOf(error) }]);
    checks.push(...results.map((result) => ({ check, ...result })));
  }
  return { ok: checks.every(({ status }) => status !== 'error'), checks };
}
