import type { Command } from 'commander';
import { type Finding, runDoctor } from '../core/doctor';
import { plural } from '../core/text';
import type { Invocation } from './invocation';

function formatFinding({ status, message, advice }: Finding): string {
  return `${status.padEnd(9)}${message}${advice ? `\n${' '.repeat(9)}${advice}` : ''}`;
}

export function addDoctor(program: Command, run: Invocation): void {
  program
    .command('doctor')
    .description('check the journal and the rules, and run what each connected agent would; exits 1 on an error')
    .action(async () => {
      const report = await runDoctor(run.root);
      const count = (status: string): string =>
        plural(report.checks.filter((each) => each.status === status).length, status);
      run.answer(
        report,
        [...report.checks.map(formatFinding), '', `${count('error')}, ${count('warning')}.`].join('\n'),
      );
      if (!report.ok) process.exitCode = 1;
    });
}
