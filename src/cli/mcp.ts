import type { Command } from 'commander';
import { commaSeparated } from './flags';
import type { Invocation } from './invocation';
import { printError } from './output';

export function addMcp(program: Command, run: Invocation): void {
  program
    .command('mcp')
    .description('work with agents over the Model Context Protocol')
    .command('server')
    .description('serve tools on standard input and output')
    .option('--toolsets <names>', 'the toolsets to offer, separated by commas (default: core)', commaSeparated)
    .action(async ({ toolsets = [] }: { toolsets?: string[] }) => {
      // Opening now overlaps with the handshake, and a wrong --root fails where the host shows it.
      run.loom().then(
        () => setImmediate(() => void run.warnOfProblems()),
        () => undefined,
      );
      const { serveOverStdio } = await import('../mcp/stdio');
      await serveOverStdio({ root: run.root, loom: () => run.loom(), toolsets, log: printError });
    });
}
