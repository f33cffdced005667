// Hosts give up on a call that is silent for long, so one that asked for progress hears that it is still alive.
import { type JSONRPCRequest, type Result, Server, type ServerContext } from '@modelcontextprotocol/server';

const BEAT_MS = 3000;
/** Progress must rise with each notice. A step this small leaves room for the figures of another server. */
const STEP = 1e-6;

type Handler = (request: JSONRPCRequest, context: ServerContext) => Promise<Result>;

function withHeartbeat(handler: Handler): Handler {
  return async (request, context) => {
    const { mcpReq } = context;
    const progressToken = mcpReq._meta?.progressToken;
    if (progressToken === undefined) return handler(request, context);

    let last: { progress: number; [detail: string]: unknown } | undefined;
    const report = async (details: Record<string, unknown> = {}): Promise<void> => {
      if (mcpReq.signal.aborted) return;
      const progress = Number(details.progress ?? 0);
      last = { ...details, progress: last && progress <= last.progress ? last.progress + STEP : progress };
      timer.refresh();
      await mcpReq.notify({ method: 'notifications/progress', params: { ...last, progressToken } });
    };
    const timer = setInterval(() => void report(last).catch(() => undefined), BEAT_MS).unref();
    const notify: typeof mcpReq.notify = (notice) =>
      notice.method === 'notifications/progress' ? report(notice.params) : mcpReq.notify(notice);
    try {
      return await handler(request, { ...context, mcpReq: { ...mcpReq, notify } });
    } finally {
      clearInterval(timer);
    }
  };
}

/** Wraps the SDK's own wrapper, since that is where a call waits for the answer of an older client's user. */
export class HeartbeatServer extends Server {
  protected override _wrapHandler(method: string, handler: Handler): Handler {
    const wrapped = super._wrapHandler(method, handler);
    return method === 'tools/call' ? withHeartbeat(wrapped) : wrapped;
  }
}
