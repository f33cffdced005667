import type { Command } from 'commander';
import { plural } from '../core/text';
import type { Invocation } from './invocation';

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
    .description('rebuild the index from the journal')
    .action(async () => {
      const loom = await run.loom();
      await loom.reindex();
      const { total } = await loom.decisions.listNodes({ limit: 0 });
      run.answer({ nodes: total }, `Indexed ${plural(total, 'node')}.`);
    });
}
