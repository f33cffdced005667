// What an agent is told when its session starts. This loads the store, so it is kept off the path to a verdict.
import { setFlagsFromString } from 'node:v8';
import { messageOf } from '../core/errors';
import { openLoom } from '../core/open';
import { fitToBudget } from '../core/recall/budget';
import type { RuleBook } from '../core/rules/api';
import { loadBook } from '../core/rules/book';
import { ruleSections } from '../core/rules/brief';
import { SETTINGS_FILE } from '../core/config/model';
import { clip, plural } from '../core/text';

const PROBLEMS_SHOWN = 3;

type Brief = (budget?: number) => Promise<{ text: string; tokens: number }>;

function notices({ file, problems, settings_problems, untrusted }: RuleBook): string[] {
  const errors = (name: string | null, found: RuleBook['problems']): string[] =>
    found
      .filter(({ severity }) => severity === 'error')
      .slice(0, PROBLEMS_SHOWN)
      .map(({ line, message }) => `${name} line ${line} has an error that the user should fix: ${clip(message, 300)}`);
  const unapproved = `The user has yet to approve ${plural(untrusted.length, 'allowed operation')}. Until they do, in the editor or with "loom trust", those are not allowed automatically.`;
  return [
    ...errors(file, problems),
    ...errors(SETTINGS_FILE, settings_problems),
    ...(untrusted.length > 0 ? [unapproved] : []),
  ];
}

/** Lowers the budget, and so drops whole items, until the text fits. */
async function fitted(brief: Brief, limit: number): Promise<string> {
  let { text, tokens } = await brief();
  while (text.length > limit && tokens > 1) {
    ({ text, tokens } = await brief(Math.max(1, Math.floor(((tokens * limit) / text.length) * 0.95))));
  }
  return text;
}

/** At most `limit` characters. Empty when the project has nothing to tell. */
export async function briefing(root: string, sessionId: string | undefined, limit: number): Promise<string> {
  // Optimising SQLite's WebAssembly gains little here, and Node waits for that work before it exits.
  setFlagsFromString('--liftoff-only');
  const book = await loadBook(root);
  const compose = async (brief: Brief, notes: string[]): Promise<string> => {
    const head = "# Loom: this project's rules and memory";
    const tail = notes.length > 0 ? ['## Notices', ...notes.map((note) => `- ${note}`)].join('\n') : '';
    const body = await fitted(brief, limit - head.length - tail.length - 4);
    return body || tail ? [head, body, tail].filter(Boolean).join('\n\n') : '';
  };
  try {
    const loom = await openLoom({ root });
    const withMemory: Brief = (budget) => loom.context({ session_id: sessionId, budget });
    return await compose(withMemory, notices(book)).finally(() => loom.close());
  } catch (error) {
    const rulesAlone: Brief = (budget = book.settings.context.max_decision_context_tokens) =>
      Promise.resolve(fitToBudget(ruleSections(book), budget));
    return compose(rulesAlone, [...notices(book), `Loom's memory could not be read: ${clip(messageOf(error), 300)}`]);
  }
}
