import type { Adapter } from '../events';
import { beforeTool, nestedContext, prompt, sessionStart } from './shared';

export const gemini: Adapter = {
  events: { BeforeTool: beforeTool({ canAsk: true }), SessionStart: sessionStart, BeforeAgent: prompt },
  decide: ({ outcome, reason }) => ({
    json: { decision: outcome, reason, ...(outcome === 'ask' && { systemMessage: reason }) },
  }),
  inform: nestedContext,
  contextLimit: 10_000,
  // PreCompress fires before every turn, whether or not anything is compressed.
  summaryMark: '<state_snapshot>',
};
