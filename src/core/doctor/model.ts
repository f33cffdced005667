export interface Result {
  status: 'ok' | 'warning' | 'error';
  message: string;
  /** What to do about it. */
  advice?: string;
}

export interface Finding extends Result {
  /** The name of the check. */
  check: string;
}

export interface Report {
  /** No finding is an error. */
  ok: boolean;
  checks: Finding[];
}

export type Check = (root: string) => Promise<Result[]>;
