import fs from 'node:fs';
import { expect, test } from 'vitest';
import { publicNames } from '../../support/public-names';

const RECORD = 'test/fixtures/public-names.txt';

test('no public name has gone, and each new one is recorded ("npm run docs" adds it)', async () => {
  const [recorded, present] = [
    fs.readFileSync(RECORD, 'utf8').split(/\r?\n/).filter(Boolean),
    new Set(await publicNames()),
  ];
  expect(recorded.filter((name) => !present.has(name))).toEqual([]);
  // Only reached when nothing has gone, so updating the record cannot hide a loss.
  await expect(`${[...present].sort().join('\n')}\n`).toMatchFileSnapshot(`../../../${RECORD}`);
});
