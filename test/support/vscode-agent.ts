// Claude Code's side of a hook: a real process, given what the host would send.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { CLI } from './vscode-project';

/** Starts the hook for one use of a tool. `line` is a hook line from the host's settings, to run in its place. */
export function useTool(root, tool_name, tool_input, { session = 'first', line } = {}) {
  const [command, ...args] = line ? ['sh', '-c', line] : [process.execPath, CLI, 'hook', 'claude'];
  const child = spawn(command, args, { cwd: root, env: { ...process.env, CLAUDE_PROJECT_DIR: root } });
  onTestFinished(() => void child.kill());
  child.stdin.end(
    JSON.stringify({ hook_event_name: 'PreToolUse', session_id: session, cwd: root, tool_name, tool_input }),
  );
  const output = Promise.all([text(child.stdout), once(child, 'exit')]).then(
    ([printed]) => JSON.parse(printed || '{}').hookSpecificOutput ?? {},
  );
  return {
    isWaiting: () => child.exitCode === null,
    giveUp: () => child.kill(),
    decision: async () => (await output).permissionDecision,
    reason: async () => (await output).permissionDecisionReason,
  };
}
