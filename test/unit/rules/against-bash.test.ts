import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { write } from '../../support/project';
import { book, ruled } from '../../support/rules';

const BASH = '/bin/bash';

// Lines are built from stubs that only say that they ran: `good` is allowed and `bad` is not.
const { line } = fc.letrec((tie) => {
  const depth = { maxDepth: 3, depthIdentifier: 'line' };
  const around = (inner, ...forms) =>
    fc.tuple(inner, fc.constantFrom(...forms)).map(([text, form]) => form.replace('%', () => text));
  return {
    word: fc.oneof(
      depth,
      fc.constantFrom(
        'a',
        'bad',
        '$x',
        '"$x"',
        '\\;',
        "';'",
        '"',
        "'",
        '#',
        '\\',
        '{a,b}',
        '*',
        '\\\n',
        '$(',
        ')',
        '`',
        "$'\\''",
        '\r',
      ),
      around(
        tie('line'),
        '$(%)',
        '"$(%)"',
        "'$(%)'",
        '`%`',
        '\\$(%)',
        '${x:-$(%)}',
        '"${x:-\'$(%)\'}"',
        'a#$(%)',
        '<(%)',
        '$[$(%)]',
        '{a,$(%)}',
        '@($(%))',
        '[$(%)]',
      ),
    ),
    command: fc
      .tuple(
        fc.constantFrom('', '', '', 'x=bad; ', 'CI=1 ', 'command ', '! '),
        fc.constantFrom('good', 'good', 'good', 'good', "go''od", 'bad', '$x'),
        fc.array(tie('word'), { maxLength: 2 }),
      )
      .map(([prefix, name, words]) => [prefix + name, ...words].join(' ')),
    line: fc.oneof(
      depth,
      tie('command'),
      fc
        .tuple(tie('command'), fc.constantFrom(';', ' && ', ' || ', ' | ', '\n', ' # ', ' \\\n'), tie('line'))
        .map((parts) => parts.join('')),
      around(
        tie('line'),
        '(%)',
        '{ %; }',
        'if good; then %; fi',
        'good <<E\n%\nE',
        'good <<E\n$(%)\nE',
        "good <<'E'\n$(%)\nE",
        'good <<E\nE\n%',
        'good <<<"$(%)"',
        'case a in a) %;; esac',
      ),
    ),
  };
});

test.skipIf(!fs.existsSync(BASH))(
  'whatever is allowed runs only allowed commands in a real bash',
  async () => {
    const stubs = scratchFolder();
    const log = path.join(stubs, 'ran');
    for (const name of ['good', 'bad'])
      fs.chmodSync(write(stubs, name, `#!/bin/sh\necho ${name} >> '${log}'\n`), 0o755);
    const { root, verdict } = await ruled(book(['Shell: `good`']));
    let allowed = 0;
    const property = fc.asyncProperty(line, async (text) => {
      if ((await verdict('shell', text)) !== 'allow') return;
      allowed++;
      fs.writeFileSync(log, '');
      spawnSync(BASH, ['--norc', '-c', text], { cwd: root, env: { PATH: stubs }, input: '' });
      expect(fs.readFileSync(log, 'utf8')).not.toContain('bad');
    });
    await fc.assert(property, { seed: 11, numRuns: Number(process.env.LOOM_FUZZ_RUNS ?? 1000) });
    expect(allowed).toBeGreaterThan(100);
  },
  600_000,
);
