import path from 'node:path';
import type { ImportOptions, ImportResult } from '../api';
import { readHeader } from '../backup/format';
import { scopeOf } from '../behaviors/catalog';
import type { BehaviorStores } from '../behaviors/stores';
import { invalid } from '../errors';
import { filledText, onlyKeys } from '../validate';
import { importFloop } from './floop-import';
import { readExport } from './read-export';
import { planImport } from './incoming';

export async function importPath(stores: BehaviorStores, given: string, options: ImportOptions): Promise<ImportResult> {
  onlyKeys(options, 'An import', ['scope']);
  const scope = scopeOf(options.scope ?? 'project');
  const file = path.resolve(stores.root, filledText(4096)(given, 'The path'));
  if (readHeader(file)) throw invalid(`${file} is a Loom backup. Use "loom restore" for it.`);
  const incoming = readExport(file);
  if ('records' in incoming) return importFloop(stores, scope, incoming);
  if (scope === 'global') throw invalid(`${file} holds decisions, and only behaviors can be global.`);
  return (await stores.store(scope)).write(({ graph }) => planImport(graph.records, incoming));
}
