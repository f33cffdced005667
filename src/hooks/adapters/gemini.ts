import type { Adapter } from '../events';
import { afterTool, beforeTool, nestedContext, prompt, sessionStart } from './shared';

export const gemini: Adapter = {
  // Its "ask" overrides the user's own denies, and with --prompt it waits for ever for an answer.
  events: {
    BeforeTool: beforeTool({ canAsk: false }),
    AfterTool: afterTool,
    SessionStart: sessionStart,
    BeforeAgent: prompt,
  },
  decide: ({ outcome, reason }) => ({ json: { decision: outcome === 'allow' ? 'allow' : 'deny', reason } }),
  inform: nestedContext,
  contextLimit: 10_000,
  // PreCompress fires before every turn, whether or not anything is compressed.
  summaryMark: '<state_snapshot>',
};
