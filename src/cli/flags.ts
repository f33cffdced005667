import fs from 'node:fs';
import path from 'node:path';
import { InvalidArgumentError, Option } from 'commander';

export function asNumber(value: string): number {
  if (!/^-?\d+(\.\d+)?$/.test(value.trim())) throw new InvalidArgumentError('It must be a number.');
  return Number(value);
}

export function asJson(value: string): unknown {
  try {
    return JSON.parse(value);
  } catch {
    throw new InvalidArgumentError('It must be JSON.');
  }
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Takes `--tag a --tag b` and `--tag a,b` alike. */
export function commaSeparated(value: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...value
      .split(',')
      .map((part) => part.trim())
      .filter(Boolean),
  ];
}

export function choice(flags: string, description: string, values: readonly string[]): Option {
  return new Option(flags, description).choices(values);
}

/** A name that exists in the current folder means that file; any other is taken from the project's root. */
export function asTyped(root: string, file: string): string {
  const insideProject = !path.relative(root, process.cwd()).startsWith('..');
  return insideProject && fs.existsSync(file) ? path.resolve(file) : file;
}
