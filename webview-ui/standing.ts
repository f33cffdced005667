import type { Status } from '../src/core/decisions/model';

/** How a node was settled. */
export type Standing = Exclude<Status, 'active'> | 'chosen';

/** A status that ends a node outranks the choice once made about it. */
export function standingOf(status: Status, verdict?: 'chosen' | 'rejected' | null): Standing | undefined {
  if (status !== 'active' && status !== 'completed') return status;
  return verdict ?? (status === 'completed' ? status : undefined);
}
