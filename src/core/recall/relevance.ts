// A search gives its best hits however poor they are. What is put before an agent unasked must be about its task.
import { tellingTerms } from './terms';

/** Alone, and with a word in common. */
const CLOSE = 0.5;
const NEAR = 0.42;

export interface Subject {
  /** What it is about, such as its title. */
  head: string;
  body?: string;
  /** Each stands for it when the task has all of its words, as an option's name does. */
  names?: readonly string[];
  cosine?: number;
}

export class Relevance {
  private readonly terms: ReadonlySet<string>;

  constructor(task: string) {
    this.terms = new Set(tellingTerms(task));
  }

  holdsFor({ head, body = '', names = [], cosine = NaN }: Subject): boolean {
    const shared = (terms: readonly string[]): string[] => terms.filter((term) => this.terms.has(term));
    const headTerms = tellingTerms(head);
    const inHead = shared(headTerms).length;
    const inAll = new Set(shared([...headTerms, ...tellingTerms([body, ...names].join('\n'))])).size;
    const ofTask = inAll / (this.terms.size || 1);
    // One word in common is chance, unless it is most of what one of the two says.
    const isOneWord = inAll === 1 && ofTask < 1 / 3;
    return (
      cosine >= CLOSE ||
      (cosine >= NEAR && inAll > 0 && !isOneWord) ||
      ofTask > 0.5 ||
      (inHead > 0 && inHead === headTerms.length) ||
      (inHead >= 2 && inHead >= 0.3 * headTerms.length) ||
      (inAll >= 2 && ofTask >= (inHead > 0 ? 0.3 : 0.5)) ||
      inAll >= Math.max(4, this.terms.size / 4) ||
      names
        .map(tellingTerms)
        .some(
          (terms) => terms.length > 0 && shared(terms).length === terms.length && (terms.length > 1 || ofTask >= 0.2),
        )
    );
  }
}
