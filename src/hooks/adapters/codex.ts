import type { Adapter } from '../events';
import { afterTool, beforeTool, nested, nestedContext, permissionFields, prompt, sessionStart } from './shared';

/** Before a tool, Codex understands only a deny. It takes "ask" or "allow" for a failed hook, and goes ahead. */
export const codex: Adapter = {
  events: {
    PreToolUse: beforeTool({ canAsk: false }),
    // Codex is about to prompt, so saying nothing is asking.
    PermissionRequest: beforeTool({ canAsk: true }),
    PostToolUse: afterTool,
    SessionStart: sessionStart,
    UserPromptSubmit: prompt,
  },
  decide({ outcome, reason }, eventName) {
    if (eventName !== 'PermissionRequest') {
      return outcome === 'allow' ? {} : { json: nested('PreToolUse', permissionFields({ outcome: 'deny', reason })) };
    }
    if (outcome === 'ask') return {};
    return {
      json: nested(eventName, { decision: { behavior: outcome, ...(outcome === 'deny' && { message: reason }) } }),
    };
  },
  inform: nestedContext,
  // About 2,500 tokens.
  contextLimit: 8000,
};
