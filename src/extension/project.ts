import type * as vscode from 'vscode';
import type { Loom } from '../library';

/** A workspace folder's memory. Its `loom` runs in a worker thread, so no call blocks the editor. */
export interface Project {
  readonly name: string;
  readonly root: string;
  readonly loom: Loom;
}

export interface Projects {
  readonly all: readonly Project[];
  /** The project of the active editor, else the one last used, else the first. */
  readonly current: Project | undefined;
  /** Fires with a project whose memory changed, or with nothing when folders were added or removed. */
  readonly onDidChange: vscode.Event<Project | undefined>;
  byRoot(root: string): Project | undefined;
  /** Asks when there are several, and explains when there is none. */
  pick(): Promise<Project | undefined>;
}

/** The argument of every command that acts on a node. Tree rows have this shape too. */
export interface NodeRef {
  readonly root: string;
  readonly id: string;
}
