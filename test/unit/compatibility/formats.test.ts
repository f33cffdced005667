// The fixtures are as a release wrote them, and are never regenerated. A new format gets a folder of its own.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { withOwnHome } from '../../support/behaviors';
import { scratchFolder } from '../../support/folders';
import { add, open } from '../../support/project';

const FIXTURES = path.resolve(__dirname, '../../fixtures');

withOwnHome();

async function contentOf(loom) {
  const { nodes, edges } = JSON.parse(await loom.exportGraph({ format: 'json' }));
  const { content, permalink } = await loom.notes.read('Rate limits');
  const behaviors = await loom.behaviors.list({ scope: 'both', status: 'any' });
  const { corrections } = await loom.behaviors.corrections();
  const links = (await loom.behaviors.graph()).edges;
  return { nodes, edges, ...behaviors, corrections, links, note: { content, permalink } };
}

describe.each(fs.readdirSync(FIXTURES).filter((name) => name.startsWith('format-')))('%s', (format) => {
  const fixture = (name) => path.join(FIXTURES, format, name);

  async function expectWhole(loom) {
    // Later versions may add fields.
    expect(await contentOf(loom)).toMatchObject(JSON.parse(fs.readFileSync(fixture('content.json'), 'utf8')));
    expect(await loom.problems()).toEqual([]);
    expect((await loom.recall('add redis for rate limiting')).text).toContain('no new infrastructure for v1');
    await add(loom, 'goal', 'Written by a later version');
  }

  test('a store opens whole', async () => {
    const root = scratchFolder();
    fs.cpSync(fixture('project'), path.join(root, '.loom'), { recursive: true });
    fs.cpSync(fixture('home'), process.env.LOOM_HOME, { recursive: true });
    await expectWhole(await open(root));
  });

  test('a backup restores whole', async () => {
    const loom = await open();
    await loom.backups.restore(fixture('backup.jsonl.gz'));
    await expectWhole(loom);
  });
});
