import type { Action, HostEvent, Params, Queries, Result, Tab } from '../src/protocol/messages';
import type { ViewState } from './state';

/** All that the pages know of where they run. */
export interface Host {
  readonly tabs: readonly Tab[];
  /** Set when it has no behaviors or notes to show. */
  readonly decisionsOnly?: boolean;
  query<M extends keyof Queries>(method: M, params: Params<M>): Promise<Result<M>>;
  /** A read-only host leaves this out, and the pages then offer no actions. */
  act?(action: Action): Promise<void>;
  listen(listener: (event: HostEvent) => void): void;
  loadState(): Partial<ViewState> | undefined;
  saveState(state: ViewState): void;
}
