// Commander takes anything that starts with a dash for a flag, and Markdown often starts with a bullet or front matter.
import type { Command } from 'commander';

const TEXT = /^-+\s/;
/** No real argument can hold it. */
const SHIELD = '\0';

function unshielded(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unshielded);
  return typeof value === 'string' && value.startsWith(SHIELD) ? value.slice(1) : value;
}

/** The arguments to parse, so that text such as `- [fact] …` reaches the action as an operand. */
export function withDashedText(program: Command, args: readonly string[]): string[] {
  program.hook('preAction', (_, command) => {
    command.processedArgs = command.processedArgs.map(unshielded);
    command.args = unshielded(command.args) as string[];
    for (const each of [program, command])
      for (const [name, value] of Object.entries(each.opts())) each.setOptionValue(name, unshielded(value));
  });
  return args.map((arg) => (TEXT.test(arg) ? SHIELD + arg : arg));
}
