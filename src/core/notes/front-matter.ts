import { isMap, isScalar, parseDocument, stringify } from 'yaml';
import { invalid, messageOf } from '../errors';
import { clip, lineEnding } from '../text';
import { isObject, jsonObject } from '../validate';

const BLOCK = /^(---[ \t]*(?:\r\n|\r|\n))((?:.*(?:\r\n|\r|\n))*?)(?:---|\.\.\.)[ \t]*(?:\r\n|\r|\n|$)/;
const MAX_LENGTH = 100_000;

export interface FrontMatter {
  data: Record<string, unknown>;
  /** Where the rest of the note starts. */
  end: number;
  /** Why it could not be read. The whole file is then plain text. */
  problem?: string;
}

export function readFrontMatter(text: string): FrontMatter {
  const block = BLOCK.exec(text.slice(0, MAX_LENGTH));
  if (!block) return { data: {}, end: 0 };
  try {
    const document = parseDocument(block[2]?.replace(/\r\n?/g, '\n') ?? '', { uniqueKeys: false, logLevel: 'silent' });
    if (document.errors[0]) throw document.errors[0];
    const data: unknown = document.toJS() ?? {};
    // A note may simply start with a rule, some prose and another rule.
    return isObject(data)
      ? { data: jsonObject(10 * MAX_LENGTH)(data, 'It'), end: block[0].length }
      : { data: {}, end: 0 };
  } catch (error) {
    return {
      data: {},
      end: 0,
      problem: `Its front matter is not valid YAML, so it is read as plain text: ${clip(messageOf(error), 100)}`,
    };
  }
}

/** Where the front matter ends, whether or not it is valid. */
export function bodyStart(text: string): number {
  const { end, problem } = readFrontMatter(text);
  return problem ? (BLOCK.exec(text)?.[0].length ?? 0) : end;
}

export function yamlOf(data: Record<string, unknown>, newline = '\n'): string {
  return stringify(data, { lineWidth: 0 }).replaceAll('\n', newline);
}

/** Sets keys by replacing just their own lines, so that comments, order and the spelling of other values stay. */
export function withKeys(text: string, values: Record<string, unknown>): string {
  const newline = lineEnding(text);
  return Object.entries(values).reduce((current, [key, value]) => {
    const { end, problem } = readFrontMatter(current);
    if (problem) throw invalid(`The note's front matter cannot be changed. ${problem}`);
    const entry = yamlOf({ [key]: value }, newline);
    const [, opening = '', yaml = ''] = (end > 0 && BLOCK.exec(current)) || [];
    if (end === 0) return `---${newline}${entry}---${newline}${current}`;
    const { contents } = parseDocument(yaml.replace(/\r(?!\n)/g, '\n'), { uniqueKeys: false });
    if (isMap(contents) && contents.flow)
      throw invalid("The note's front matter is in braces, so one key cannot be changed alone.");
    const pair = isMap(contents)
      ? contents.items.findLast((item) => isScalar(item.key) && item.key.value === key)
      : undefined;
    const from = pair?.key.range[0] ?? yaml.length;
    const valueEnd = yaml.slice(0, (pair?.value ?? pair?.key)?.range[1]).trimEnd().length;
    const to = pair ? valueEnd + (/^.*(?:\r\n|\r|\n)/.exec(yaml.slice(valueEnd))?.[0].length ?? 0) : from;
    return current.slice(0, opening.length + from) + entry + current.slice(opening.length + to);
  }, text);
}
