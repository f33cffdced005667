// Seeded, and quick by default. LOOM_FUZZ_RUNS makes each property run that many times.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withOwnHome } from '../support/behaviors';
import { add, journalFiles, journalText, open, titles, write } from '../support/project';

withOwnHome();

const runs = (usual) => ({ seed: 2026, numRuns: Number(process.env.LOOM_FUZZ_RUNS ?? usual) });
const isOwnError = (error) => expect(error.name, error.stack).toBe('LoomError');

const JSON_PIECES = ['null', '[]', '{}', '""', '-1', '1e999', 'true', '"\\u0000"', '"__proto__"', '"../../x"', '[[]]'];
/** Damage that often leaves JSON valid, which gets furthest into a reader. */
const damages = fc.array(
  fc.tuple(
    fc.nat(),
    fc.oneof({ arbitrary: fc.constantFrom(...JSON_PIECES), weight: 4 }, fc.string({ unit: 'binary', maxLength: 3 })),
  ),
  { minLength: 1, maxLength: 3 },
);

function damaged(text, changes) {
  return changes.reduce((current, [place, piece]) => {
    const values = [...current.matchAll(/"(?:[^"\\]|\\.)*"|\d+|null|\[[^[\]]*\]|\{[^{}]*\}(?=[,}\]])/g)];
    const { 0: value = '', index = 0 } = values[place % values.length] ?? {};
    return current.slice(0, index) + piece + current.slice(index + value.length);
  }, text);
}

async function filled() {
  const loom = await open();
  const goal = await add(loom, 'goal', 'Limit rates', { tags: ['api'], confidence: 70 });
  const { id } = await add(loom, 'decision', 'Count in process', {
    parent_id: goal.id,
    rejected: ['Redis: too much'],
    files: ['a.ts'],
    metadata: { due: '2020-01-01' },
  });
  await loom.decisions.updateNode(id, { status: 'completed' });
  const { behavior_id } = await loom.behaviors.learn({ right: 'Use tabs', file: 'src/a.go', scope: 'project' });
  await loom.behaviors.feedback(behavior_id, 'confirmed');
  await loom.notes.write({ title: 'Plan', content: 'Text.' });
  return loom;
}

async function readEverything(loom) {
  await Promise.all([
    loom.decisions.pulse(),
    loom.context(),
    loom.recall('use redis for rates'),
    loom.why('a.ts'),
    loom.behaviors.active(),
    loom.behaviors.validate(),
  ]);
  for (const format of ['json', 'mermaid', 'dot']) await loom.exportGraph({ format });
}

test('no damage to one journal file breaks a read, or touches what another holds', async () => {
  const [text, loom] = [journalText((await filled()).root), await open()];
  await add(loom, 'goal', 'Sound');
  const property = fc.asyncProperty(damages, async (changes) => {
    const file = write(loom.root, '.loom/journal/new.tmp', damaged(text, changes));
    fs.renameSync(file, file.replace('.tmp', '.jsonl'));
    await readEverything(loom);
    expect(await titles(loom)).toContain('Sound');
  });
  await fc.assert(property, runs(150));
});

test('a damaged backup is restored or refused with a message, even when its checksum fits', async () => {
  const { path } = await (await filled()).backups.create({ compress: false, scope: 'project' });
  const [header, ...lines] = fs.readFileSync(path, 'utf8').split('\n').slice(0, -2);
  const loom = await open();
  const property = fc.asyncProperty(damages, fc.boolean(), async (changes, inHeader) => {
    const covered = `${inHeader ? damaged(header, changes) : header}\n${damaged(lines.join('\n'), inHeader ? [] : changes)}\n`;
    const sha256 = createHash('sha256').update(covered).digest('hex');
    const file = write(loom.root, 'backup', `${covered}${JSON.stringify({ sha256 })}\n`);
    const before = journalText(loom.root);
    await loom.backups.restore(file, { scope: 'project' }).catch((error) => {
      isOwnError(error);
      expect(journalText(loom.root)).toBe(before);
    });
    expect(await loom.problems()).toEqual([]);
    expect(fs.readdirSync(loom.root).filter((name) => !['.loom', 'backup'].includes(name))).toEqual([]);
  });
  await fc.assert(property, runs(150));
  expect(journalFiles(loom.root)).not.toEqual([]);
  await readEverything(loom);
});

test('a damaged export is imported or refused with a message', async () => {
  const [text, loom] = [await (await filled()).exportGraph(), await open()];
  const property = fc.asyncProperty(damages, async (changes) => {
    await loom.importFile(write(loom.root, 'graph.json', damaged(text, changes))).catch(isOwnError);
    expect(await loom.problems()).toEqual([]);
  });
  await fc.assert(property, runs(150));
  await readEverything(loom);
});

test('any note is read, and appending to it leaves every byte that it had', async () => {
  const loom = await open();
  const pieces = fc.constantFrom(
    '---\n',
    '\n',
    '\r\n',
    '\r',
    'title: ',
    'tags: [',
    'modified: 2020-13-45',
    'permalink: ',
    '- ',
    '[a] ',
    '[[',
    ']]',
    '|',
    '#',
    '## ',
    '```',
    '(',
    ')',
    '&a ',
    '*a',
    '"',
    '\uFEFF',
    'decision:',
  );
  const texts = fc.array(fc.oneof({ arbitrary: pieces, weight: 4 }, fc.string({ unit: 'grapheme', maxLength: 5 })), {
    maxLength: 30,
  });
  const property = fc.asyncProperty(texts, async (parts) => {
    const file = write(loom.root, '.loom/notes/a.md', parts.join('').replaceAll('\0', ''));
    const before = fs.readFileSync(file);
    await loom.notes.read('a.md');
    await loom.notes.buildContext('memory://*', { depth: 2 });
    await loom.search('a');
    await loom.notes.edit('a.md', { operation: 'append', content: 'More.' }).catch(isOwnError);
    expect(fs.readFileSync(file).subarray(0, before.length)).toEqual(before);
  });
  await fc.assert(property, runs(150));
});
