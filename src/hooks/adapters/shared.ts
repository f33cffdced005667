import { invalid } from '../../core/errors';
import type { Adapter, Decision, HookEvent, Payload, Reply } from '../events';
import { textAt } from '../payload';

export const sessionStart = (): HookEvent => ({ type: 'session_start' });
export const compaction = (): HookEvent => ({ type: 'compaction' });
export const prompt = (): HookEvent => ({ type: 'prompt' });
export const afterTool = (): HookEvent => ({ type: 'after_tool' });

/** `canAsk` only where the host really puts a hook's question to the user. */
export function beforeTool({ canAsk }: { canAsk: boolean }): Adapter['events'][string] {
  return (payload: Payload) => {
    const name = textAt(payload, 'tool_name', 'toolName');
    if (name === undefined) throw invalid("The hook's input names no tool.");
    return { type: 'before_tool', tool: { name, input: payload.tool_input ?? payload.toolArgs }, canAsk };
  };
}

export function permissionFields({ outcome, reason }: Decision): object {
  return { permissionDecision: outcome, permissionDecisionReason: reason };
}

/** The form that Claude Code began and others took up. */
export function nested(hookEventName: string, fields: object): object {
  return { hookSpecificOutput: { hookEventName, ...fields } };
}

export function nestedContext(additionalContext: string, eventName: string): Reply {
  return { json: nested(eventName, { additionalContext }) };
}
