// The library: `import { openLoom } from 'loom-memory'`.
export { type Loom, openLoom } from './library';
export type * from './mcp/client/api';
export { type AdrFolder, findAdrFolders } from './core/exchange/adr/find';
export { LoomError, type LoomErrorCode } from './core/errors';
export { EDGE_TYPES, isProposal, NODE_TYPES, STATUSES } from './core/decisions/model';
export { type DecisionTemplate, type DecisionTemplates, decisionTemplates } from './core/decisions/templates';
export { formatTimeline } from './core/decisions/wording';
export type * from './core/anchors/api';
export type * from './core/api';
export type * from './core/backup/api';
export type * from './core/upkeep/api';
export type * from './core/decisions/api';
export type * from './core/decisions/views';
export type { DecisionEdge, DecisionNode, EdgeType, Graph, NodeType, Status } from './core/decisions/model';
export { parseRules } from './core/rules/parser/parse';
export type * from './core/rules/api';
export type {
  Cause,
  Entry,
  FileProblem,
  Fix,
  Operation,
  OperationKind,
  ParsedRules,
  Passage,
  Pattern,
  Section,
  Span,
  Verdict,
} from './core/rules/model';
export type { ModelSettings, ServerSettings, Settings } from './core/config/model';
export { BEHAVIOR_EDGE_KINDS, BEHAVIOR_KINDS } from './core/behaviors/model';
export type * from './core/behaviors/api';
export type {
  Behavior,
  BehaviorEdge,
  BehaviorEdgeKind,
  BehaviorKind,
  BehaviorStatus,
  Conditions,
  Correction,
  Scope,
  Signal,
} from './core/behaviors/model';
export type * from './core/pushback/model';
export type * from './core/notes/api';
export type * from './core/notes/model';
