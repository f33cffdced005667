import { expect, test } from 'vitest';
import { book, ruled } from '../../support/rules';
import { run, TOOL } from './support';

test('the hook reads an entry with letters beyond ASCII as the library does, with and without its bytecode', async () => {
  const { root, verdict } = await ruled(book([], ['Shell: `kubectl delete …`']));
  expect(await verdict('shell', 'kubectl delete pod a')).toBe('deny');
  for (let time = 0; time < 2; time++) {
    const { stdout } = await run(['hook', 'claude'], TOOL.claude(root, 'Bash', { command: 'kubectl delete pod a' }));
    expect(stdout).toContain('"deny"');
  }
});
