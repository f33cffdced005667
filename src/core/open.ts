import path from 'node:path';
import { createAnchors } from './anchors/service';
import type { Loom, OpenOptions } from './api';
import { createBackups } from './backup/service';
import { createBehaviors } from './behaviors/service';
import { BehaviorStores } from './behaviors/stores';
import { graphSections } from './decisions/context';
import { createDecisions } from './decisions/service';
import { writeAdrFolder } from './exchange/adr/export';
import { exportGraph, graphToExport } from './exchange/export';
import { importFromGit, proposeFromGit } from './exchange/git-history';
import { importPath } from './exchange/import';
import { writeup } from './exchange/writeup';
import { NoteProjects } from './notes/projects';
import { createNotes } from './notes/service';
import { fitToBudget } from './recall/budget';
import { search } from './recall/search';
import { ruleSections } from './rules/brief';
import { openRules } from './rules/open';
import { MEMORY_SCHEMA } from './schema';
import { Store } from './store/store';
import { resolveRoot } from './system/paths';
import { count, filledText, onlyKeys, optional } from './validate';

/** Opens a project's memory. Nothing is created until the first write. */
export async function openLoom({ root: givenRoot, onProgress }: OpenOptions = {}): Promise<Loom> {
  const root = resolveRoot(givenRoot);
  const store = await Store.open(path.join(root, '.loom'), MEMORY_SCHEMA, onProgress);
  const rules = openRules(root);
  const behaviors = new BehaviorStores(root, store);
  const noteProjects = new NoteProjects(root);
  const notes = createNotes(noteProjects, store);
  return {
    root,
    rules,
    decisions: createDecisions(store, root),
    behaviors: createBehaviors(behaviors),
    ...createAnchors(store, { root, behaviors: createBehaviors(behaviors), notes }),
    backups: createBackups(behaviors),
    notes,
    search: (query, options = {}) => search({ store, behaviors, notes }, query, options),
    async context(options = {}) {
      onlyKeys(options, 'A context query', ['session_id', 'budget']);
      const book = await rules.load();
      const budget = optional(count, options.budget, 'budget') ?? book.settings.context.max_decision_context_tokens;
      const graph = await store.read((tables) => graphSections(tables.graph, options.session_id, budget));
      return fitToBudget([...ruleSections(book), ...graph], budget);
    },
    importFile: (file, options = {}) => importPath(behaviors, notes, file, options),
    hasImportedAdrs: () => store.read(({ graph }) => graph.records.withField('node', 'imported').length > 0),
    proposeFromGit: (query = {}) => proposeFromGit(store, root, query),
    importFromGit: (options = {}) => importFromGit(store, root, options),
    exportAdr: (folder, { goal_id } = {}) =>
      store.read(({ graph }) =>
        writeAdrFolder(graphToExport(graph, goal_id), path.resolve(root, filledText(4096)(folder, 'The folder'))),
      ),
    exportGraph: (options = {}) => store.read(({ graph }) => exportGraph(graph, options)),
    writeup: (options = {}) => writeup(store, root, options),
    problems: () => store.problems(),
    init: () => store.create(),
    reindex: () => store.rebuild(),
    onDidChange(listener) {
      const subscriptions = [store.onDidChange(listener), behaviors.onDidChangeGlobal(listener)];
      return { dispose: () => subscriptions.forEach((subscription) => subscription.dispose()) };
    },
    async close() {
      await Promise.all([store.close(), behaviors.close()]);
      noteProjects.close();
    },
  };
}
