// Puts Loom's question to the user through the MCP client, when no editor window can.
import {
  acceptedContent,
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  type ClientCapabilities,
  type Implementation,
  inputRequired,
  type InputRequiredResult,
  type Server,
  type ServerContext,
} from '@modelcontextprotocol/server';
import { LoomError } from '../core/errors';
import type { Answer, Prompt } from '../core/rules/api';
import { formatPattern } from '../core/rules/model';
import { openRules } from '../core/rules/open';
import { clip } from '../core/text';
import type { Permit } from '../core/workspace/files';

const QUESTION = 'permission';
const LABELS: Record<Answer, string> = {
  once: 'Allow Once',
  session: 'Allow for Session',
  always: 'Always Allow',
  deny: 'Deny',
};

/** Ends a tool call early. The client asks the user, and makes the same call again with the answer. */
export class AnswerNeeded extends Error {
  constructor(readonly result: InputRequiredResult) {
    super('The user must be asked.');
  }
}

function elicitation({ agent, operations, verdict, choices }: Prompt): InputRequiredResult {
  const wanted = operations.map(({ kind, target }) => `${kind === 'shell' ? 'run' : kind} ${JSON.stringify(target)}`);
  const always = choices.includes('always')
    ? [`Always Allow adds to LOOM.md: ${verdict.suggestions.map(formatPattern).join('; ')}`]
    : [];
  const message = [`${agent} wants to ${wanted.join(', and ')}.`, verdict.reason, ...always].join('\n');
  const answer = {
    type: 'string' as const,
    title: 'Allow it?',
    enum: choices,
    enumNames: choices.map((choice) => LABELS[choice]),
  };
  const requestedSchema = { type: 'object' as const, properties: { answer }, required: ['answer'] };
  return inputRequired({ inputRequests: { [QUESTION]: inputRequired.elicit({ message, requestedSchema }) } });
}

/** One connection's way to permission. */
export class Permissions {
  /** When each question that was put stops counting, by what it asked. */
  private readonly deadlines = new Map<string, number>();

  constructor(
    private readonly server: Server,
    private readonly root: string,
    private readonly sessionId: string,
  ) {}

  permitFor({ mcpReq }: ServerContext): Permit {
    // The newer protocol says who the client is on each request, and the older one at the handshake.
    const envelope: Record<string, unknown> = mcpReq.envelope ?? {};
    const client = (envelope[CLIENT_INFO_META_KEY] as Implementation | undefined) ?? this.server.getClientVersion();
    const capabilities =
      (envelope[CLIENT_CAPABILITIES_META_KEY] as ClientCapabilities | undefined) ?? this.server.getClientCapabilities();
    const modes = capabilities?.elicitation;
    const can_ask = modes !== undefined && (modes.form !== undefined || modes.url === undefined);
    const agent = clip(client?.title ?? client?.name ?? '', 60) || 'An MCP client';

    return async (operation, change) => {
      const key = JSON.stringify([operation, change]);
      const answer = this.answerTo(key, mcpReq.inputResponses);
      const request = {
        agent,
        session_id: this.sessionId,
        via: 'mcp',
        operations: [operation],
        changes: change && [change],
      };
      const ruling = await openRules(this.root).authorize(request, { can_ask, answer, signal: mcpReq.signal });
      if (ruling.outcome === 'allow') return;
      if (ruling.outcome !== 'ask') throw new LoomError('refused', ruling.reason);
      this.deadlines.set(key, Date.parse(ruling.prompt.expires_at));
      throw new AnswerNeeded(elicitation(ruling.prompt));
    };
  }

  /** An answer counts once, for the question that was put, and only in time. Declining is refusing. */
  private answerTo(key: string, responses: Record<string, unknown> | undefined): Answer | 'timeout' | undefined {
    for (const [asked, deadline] of this.deadlines) if (deadline < Date.now()) this.deadlines.delete(asked);
    if (responses?.[QUESTION] === undefined) return undefined;
    if (!this.deadlines.delete(key)) return 'timeout';
    const given = acceptedContent(responses, QUESTION)?.answer;
    return (Object.keys(LABELS) as Answer[]).find((answer) => answer === given) ?? 'deny';
  }
}
