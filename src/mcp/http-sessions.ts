// Clients of the older handshake get sessions over HTTP. Without one they could not be asked, cancel, or hear of changes.
import { randomUUID } from 'node:crypto';
import { WebStandardStreamableHTTPServerTransport as Transport } from '@modelcontextprotocol/server';
import { createServer, newSessionId, type Service } from './server';

/** Few clients say when they are done, so past this the one that has been silent longest makes room. */
const MAX_SESSIONS = 500;

export function errorResponse(status: number, message: string, code = -32000): Response {
  return Response.json({ jsonrpc: '2.0', id: null, error: { code, message } }, { status });
}

export class HttpSessions {
  /** The most recently used last. */
  private readonly open = new Map<string, Transport>();

  constructor(private readonly service: Service) {}

  async fetch(request: Request, parsedBody: unknown): Promise<Response> {
    const id = request.headers.get('mcp-session-id');
    if (id === null) return this.begin(request, parsedBody);
    const transport = this.open.get(id);
    if (!transport) return errorResponse(404, 'This session has ended. Initialize again.');
    this.open.delete(id);
    this.open.set(id, transport);
    return transport.handleRequest(request, { parsedBody });
  }

  async close(): Promise<void> {
    await Promise.all([...this.open.values()].map((transport) => transport.close()));
  }

  private async begin(request: Request, parsedBody: unknown): Promise<Response> {
    const transport = new Transport({
      sessionIdGenerator: randomUUID,
      onsessioninitialized: (id) => void this.open.set(id, transport),
    });
    transport.onclose = () => void this.open.delete(transport.sessionId ?? '');
    await createServer(this.service, { sessionId: newSessionId(), lasting: true }).connect(transport);
    const response = await transport.handleRequest(request, { parsedBody });
    if (transport.sessionId === undefined) await transport.close();
    if (this.open.size > MAX_SESSIONS) await this.open.values().next().value?.close();
    return response;
  }
}
