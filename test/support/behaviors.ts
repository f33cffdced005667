import { beforeEach } from 'vitest';
import { scratchFolder } from './folders';

/** Gives each test in the file a global store of its own, and an environment that is not CI's. */
export function withOwnHome() {
  beforeEach(() => {
    process.env.LOOM_HOME = scratchFolder();
    process.env.LOOM_ENV = 'development';
  });
}

export async function teach(loom, right, rest = {}) {
  return (await loom.behaviors.learn({ right, ...rest })).behavior_id;
}

export async function activeTexts(loom, query = {}) {
  return (await loom.behaviors.active(query)).active.map(({ content }) => content);
}
