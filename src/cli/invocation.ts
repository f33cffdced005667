import type { Command } from 'commander';
import type { Loom } from '../core/api';
import { openLoom } from '../core/open';
import { resolveRoot } from '../core/system/paths';
import { plural } from '../core/text';
import { print, showProgress, warn } from './output';

const PROBLEMS_SHOWN = 5;

/** One run of the CLI: its global flags, and the project, which is opened only if a command needs it. */
export class Invocation {
  private opening: Promise<Loom> | undefined;

  constructor(private readonly program: Command) {}

  get root(): string {
    return resolveRoot(this.program.opts<{ root?: string }>().root);
  }

  get json(): boolean {
    return this.program.opts<{ json?: boolean }>().json === true;
  }

  loom(): Promise<Loom> {
    return (this.opening ??= this.open());
  }

  /** Prints the data with `--json`, and the text without. */
  answer(data: object, text: string): void {
    print(this.json ? JSON.stringify(data, null, 2) : text);
  }

  async close(): Promise<void> {
    await (await this.opening?.catch(() => undefined))?.close();
  }

  private async open(): Promise<Loom> {
    const loom = await openLoom({ root: this.root, onProgress: showProgress });
    // A journal that cannot be read at all fails the command itself, with the same message.
    const problems = await loom.problems().catch(() => []);
    for (const { file, line, message } of problems.slice(0, PROBLEMS_SHOWN)) warn(`${file}:${line}: ${message}`);
    if (problems.length > PROBLEMS_SHOWN)
      warn(`… and ${plural(problems.length - PROBLEMS_SHOWN, 'more line')} like these.`);
    return loom;
  }
}
