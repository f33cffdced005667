import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { EXPORT_FORMATS, type ExportFormat, type ImportOptions } from '../core/api';
import { ioError } from '../core/errors';
import { exceedsMermaidLimits } from '../core/exchange/mermaid';
import { plural } from '../core/text';
import { choice } from './flags';
import type { Invocation } from './invocation';
import { print, warn } from './output';

const FORMAT_BY_ENDING: Record<string, ExportFormat> = {
  '.mmd': 'mermaid',
  '.mermaid': 'mermaid',
  '.dot': 'dot',
  '.gv': 'dot',
};

interface ExportFlags {
  format?: ExportFormat;
  goal?: string;
  output?: string;
}

/** Prints an export, or writes it to a file. */
export function deliver(run: Invocation, format: string, text: string, output: string | undefined): void {
  if (output === undefined) return format === 'json' ? print(text) : run.answer({ format, text }, text);
  try {
    fs.writeFileSync(output, text);
  } catch (error) {
    throw ioError(`write ${output}`, error);
  }
  run.answer({ format, path: path.resolve(output) }, `Wrote ${output}.`);
}

export function addExchange(program: Command, run: Invocation): void {
  program
    .command('import <path>')
    .description('import a Loom or deciduous export, or a floop folder, backup or pack; what is here stays as it is')
    .addOption(
      choice('--scope <scope>', "the store for floop's behaviors (default: project)", ['project', 'local', 'global']),
    )
    .action(async (file: string, options: ImportOptions) => {
      const result = await (await run.loom()).importFile(path.resolve(file), options);
      result.warnings.forEach(warn);
      const noun = result.imported_corrections === undefined ? 'node' : 'behavior';
      const corrections = result.imported_corrections
        ? `, with ${plural(result.imported_corrections, 'correction')}`
        : '';
      const both = (nodes: number, edges: number): string => `${plural(nodes, noun)} and ${plural(edges, 'edge')}`;
      const skipped =
        result.skipped + result.skipped_edges > 0 ? ` Skipped ${both(result.skipped, result.skipped_edges)}.` : '';
      run.answer(result, `Imported ${both(result.imported, result.imported_edges)}${corrections}.${skipped}`);
    });

  program
    .command('export')
    .description('export the graph')
    .addOption(choice('--format <format>', "the format (default: by the file's ending, else json)", EXPORT_FORMATS))
    .option('--goal <id>', "only this goal's story")
    .option('-o, --output <path>', 'write to this file')
    .action(async ({ goal, output, format = FORMAT_BY_ENDING[path
          .extname(output ?? '')
          .toLowerCase()] ?? 'json' }: ExportFlags) => {
      const text = await (await run.loom()).exportGraph({ format, goal_id: goal });
      if (format === 'mermaid' && exceedsMermaidLimits(text)) {
        warn('This is more than Mermaid draws by default. Export one story with --goal, or use --format dot.');
      }
      deliver(run, format, text, output);
    });
}
