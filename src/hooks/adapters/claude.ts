import type { Adapter } from '../events';
import { afterTool, beforeTool, nested, nestedContext, permissionFields, prompt, sessionStart } from './shared';

export const claude: Adapter = {
  // SessionStart comes again after a compaction.
  events: {
    PreToolUse: beforeTool({ canAsk: true }),
    PostToolUse: afterTool,
    SessionStart: sessionStart,
    UserPromptSubmit: prompt,
  },
  decide: (decision) => ({ json: nested('PreToolUse', permissionFields(decision)) }),
  inform: nestedContext,
  contextLimit: 10_000,
};
