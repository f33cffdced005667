import type * as vscode from 'vscode';
import { registerBehaviors } from '../behaviors';
import { registerCode } from '../code';
import { registerDecisions } from '../decisions';
import { registerNotes } from '../notes';
import { registerPanel } from '../panels';
import { registerRules } from '../rules';
import { registerDecorations } from '../ui/decorations';
import { registerTitleBar } from '../ui/title-bar';
import type { WorkspaceProjects } from '../workspace';
import { registerBrief } from './brief';
import { registerConnect } from './connect';
import { registerExport } from './export';
import { registerImport } from './import';
import { registerMcpServer } from './mcp';
import { registerProblems } from './problems';
import { registerPushback } from './pushback';
import { registerRecall } from './recall';
import { registerReview } from './review';
import { registerStatusBar } from './status-bar';
import { registerUpkeep } from './upkeep';

/** Registers its own views and commands, and leaves their disposal to `context.subscriptions`. */
type Feature = (context: vscode.ExtensionContext, projects: WorkspaceProjects) => void;

export const FEATURES: readonly Feature[] = [
  registerDecorations,
  registerDecisions,
  registerCode,
  registerBehaviors,
  registerNotes,
  registerTitleBar,
  registerRules,
  registerPanel,
  registerRecall,
  registerBrief,
  registerPushback,
  registerImport,
  registerExport,
  registerReview,
  registerStatusBar,
  registerProblems,
  registerMcpServer,
  registerConnect,
  registerUpkeep,
];
