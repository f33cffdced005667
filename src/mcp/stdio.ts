import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { createServer, newSessionId, type Service } from './server';

export function serveOverStdio(service: Service): { close(): Promise<void> } {
  const conversation = { sessionId: newSessionId(), lasting: true };
  return serveStdio(() => createServer(service, conversation), { onerror: (error) => service.log(error.message) });
}
