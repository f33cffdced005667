import { oneOf } from '../core/validate';
import { decisionQuery } from './decision-query';
import { decisionLink, decisionLog, decisionUpdate } from './decision-writes';
import type { Tool } from './tool';
import { fileEdit, fileRead, fileWrite } from './workspace-files';

const workspace = [fileRead, fileWrite, fileEdit];
const decisions = [decisionLog, decisionQuery, decisionUpdate, decisionLink];

const TOOLSETS = {
  core: [decisionLog, decisionQuery],
  decisions,
  workspace,
  all: [...decisions, ...workspace],
} satisfies Record<string, Tool[]>;

const toolsetName = oneOf(Object.keys(TOOLSETS) as (keyof typeof TOOLSETS)[]);

/** Each tool once. With no names, the `core` toolset. */
export function toolsOf(names: readonly string[]): Tool[] {
  const chosen = names.length > 0 ? names : ['core'];
  return [...new Set(chosen.flatMap((name) => TOOLSETS[toolsetName(name, 'A toolset')]))];
}
