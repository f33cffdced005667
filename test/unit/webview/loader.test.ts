import { expect, test } from 'vitest';
import { Loader } from '../../../webview-ui/loader';

function setUp() {
  const [loads, seen] = [[], []];
  const loader = new Loader(
    () => new Promise((resolve, reject) => loads.push({ resolve, reject })),
    (error) => seen.push(error),
  );
  const finish = async (name) => {
    loads.at(-1).resolve(() => seen.push(name));
    await Promise.resolve();
  };
  return { loader, loads, seen, finish };
}

test('a burst of changes costs one more load, and both are drawn', async () => {
  const { loader, loads, seen, finish } = setUp();
  for (let change = 0; change < 50; change++) loader.refresh();
  await finish('first');
  await finish('second');
  expect(seen).toEqual(['first', 'second']);
  expect(loads).toHaveLength(2);
});

test('the answer to an earlier question is dropped', async () => {
  const { loader, seen, finish } = setUp();
  loader.restart();
  loader.restart();
  await finish('old');
  await finish('new');
  expect(seen).toEqual(['new']);
});

test('a failure is reported, and the next load works', async () => {
  const { loader, loads, seen, finish } = setUp();
  loader.refresh();
  loads[0].reject('broken');
  await Promise.resolve();
  loader.refresh();
  await finish('mended');
  expect(seen).toEqual(['broken', 'mended']);
});
