import type { Command } from 'commander';
import { plural } from '../core/text';
import type { Invocation } from './invocation';
import { warn } from './output';

export function addUpkeep(program: Command, run: Invocation): void {
  program
    .command('init')
    .description('create .loom/ now; the first write would too')
    .action(async () => {
      const loom = await run.loom();
      await loom.init();
      run.answer({ root: loom.root }, `Loom is ready in ${loom.root}. Commit .loom/ along with your code.`);
    });

  program
    .command('reindex')
    .description('rebuild the index from the journal, and make the vectors for semantic search')
    .option('--no-vectors', 'leave the vectors, which take about a minute for each thousand new records')
    .action(async (options: { vectors: boolean }) => {
      const loom = await run.loom();
      const { warnings } = await loom.reindex(options);
      warnings.forEach(warn);
      const { total } = await loom.decisions.listNodes({ limit: 0 });
      run.answer({ nodes: total, warnings }, `Indexed ${plural(total, 'node')}.`);
    });
}
