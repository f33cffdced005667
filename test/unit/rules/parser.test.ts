import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseSettings } from '../../../src/core/config/settings';
import { allowEdit } from '../../../src/core/rules/amend';
import { formatPattern } from '../../../src/core/rules/model';
import { Source } from '../../../src/core/rules/parser/source';
import { parseRules } from '../../../src/index';
import { scratchFolder } from '../../support/folders';
import { open, write } from '../../support/project';
import { book, ruled } from '../../support/rules';

const SAMPLE = fs.readFileSync(path.resolve(__dirname, '../../fixtures/rules.md'), 'utf8');
const codes = ({ problems }) => problems.map(({ severity, code }) => `${severity} ${code}`);
const deniedIn = (body) => parseRules(`## Denied Operations\n${body}\n`);

function fixed(text) {
  const [source, [fix]] = [new Source(text), parseRules(text).problems[0].fixes];
  return (
    text.slice(0, source.offsetOf(fix.line, fix.column)) +
    fix.text +
    text.slice(source.offsetOf(fix.end_line, fix.end_column))
  );
}

test('every part is read with its position', () => {
  const parsed = parseRules(SAMPLE);
  expect(parsed.instructions.map(({ text }) => text)).toEqual([
    '# Café till',
    'Prices are in cents.',
    '## Testing',
    expect.stringContaining('```'),
  ]);
  expect(parsed.rules).toMatchObject([
    { text: 'Run `npm test` before you commit', line: 6 },
    { text: 'Never round a price twice', line: 7, end_line: 8 },
  ]);
  expect(parsed.allowed.map(formatPattern)).toEqual([
    'Shell: npm test',
    'Shell: git status',
    'File Read: **/*',
    'File Write: src/**/*.{ts,tsx}',
    'Shell: ls',
  ]);
  expect(parsed.denied[1]).toEqual({
    category: 'shell',
    pattern: 'git push --force',
    line: 20,
    column: 21,
    end_line: 20,
    end_column: 37,
  });
  expect(parsed.problems).toEqual([]);
});

test.each([
  ['a BOM and CRLF', Buffer.from(`\uFEFF${SAMPLE.replaceAll('\n', '\r\n')}`)],
  ['old Mac line ends', SAMPLE.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\uFEFF${SAMPLE}`, 'utf16le')],
  ['a legacy code page', Buffer.from(SAMPLE, 'latin1')],
  ['no-break spaces', SAMPLE.replaceAll(' ', '\u00a0')],
  ['headings in capitals', SAMPLE.replace(/^##.*/gm, (heading) => `${heading.toUpperCase()}:`)],
  ['star bullets', SAMPLE.replace(/^- /gm, '* ')],
  ['numbered bullets', SAMPLE.replace(/^- /gm, '1. ')],
  ['indented bullets', SAMPLE.replace(/^- /gm, '    - ')],
  ['bold categories', SAMPLE.replace(/^- (Shell|File \w+):/gm, '- **$1:**')],
  ['bold categories before the colon', SAMPLE.replace(/^- (Shell|File \w+):/gm, '- __$1__:')],
  ['no backticks', SAMPLE.replace(/^- .*/gm, (line) => line.replaceAll('`', ''))],
])('the file reads the same with %s', async (_, content) => {
  const { allowed, denied, rules, problems } = await (await ruled(content)).rules.load();
  const expected = parseRules(SAMPLE);
  const placed = (entries) => entries.map((entry) => `${entry.line} ${formatPattern(entry)}`);
  expect([placed(allowed), placed(denied), rules.length, problems]).toEqual([
    placed(expected.allowed),
    placed(expected.denied),
    2,
    [],
  ]);
});

test.each([
  ['- Shell: `a`,\n  `b c`,\nd e', ['Shell: a', 'Shell: b c', 'Shell: d e']],
  ['- Shell: `git push\n  --force`', ['Shell: git push --force']],
  ['- Shell: `cut -d, -f1`, awk "a,b"', ['Shell: cut -d, -f1', 'Shell: awk "a,b"']],
  ['- shell: `a` and `b`; `c`.', ['Shell: a', 'Shell: b', 'Shell: c']],
  ['- Shell: `a`, b, and c.', ['Shell: a', 'Shell: b', 'Shell: c']],
  ['- Shell: `a` (use `trash`, it is safer), `b` - why, really', ['Shell: a', 'Shell: b']],
  ['- Shell: a # why\n  - It cost us a day', ['Shell: a']],
  ['- Shell:\n  - `a`\n  - b', ['Shell: a', 'Shell: b']],
  ['- Dangerous\n  - Shell: `a`', ['Shell: a']],
  ['### File Read\n- `a`', ['File Read: a']],
  ['**Shell:**\n\n- `a`', ['Shell: a']],
  ['- File Write/Edit: `a`', ['File Write: a', 'File Edit: a']],
  ['Shell: `a`\nFile Read: b\n---', ['Shell: a', 'File Read: b']],
  ['• Shell: a\n• Shell: b', ['Shell: a', 'Shell: b']],
  ['> - [x] Shell: `a`', ['Shell: a']],
  ['<details>\n- Shell: `a`\n\n</details>', ['Shell: a']],
  ['- File Read: src\\secret\\**, *.{a,b}', ['File Read: src\\secret\\**', 'File Read: *.{a,b}']],
  ['<!--\n- Shell: `a`\n-->\n- Shell: `b` <!-- why -->', ['Shell: b']],
  ['These are enforced.\n\n- None', []],
  ['- Shell: `a`\n\n# Other things\n\nProse.\n\n- not an entry', ['Shell: a']],
])('%j gives %j', (body, expected) => {
  const parsed = deniedIn(body);
  expect([parsed.denied.map(formatPattern), parsed.problems]).toEqual([expected, []]);
});

describe('a deny that cannot be understood', () => {
  test.each([
    '- `rm -rf`',
    '- Never touch production',
    '- Network: `*`',
    '- Shell: `a`\n  Shel: `b`',
    '- Shell: `rm -rf, `terraform`',
    '- Shell: anything that deletes data',
    '- Shell: `echo "open`',
    '- Shell: `git push —force`',
    '- Shell: `git push <remote>`',
    '- Shell: `echo > .env`',
    '- File Write: the production config',
    '- File Write: `!keep.txt`',
    '- File Write: `*.{a,b`',
    `- File Write: \`${'{a,b}'.repeat(30)}\``,
    'Never run `terraform`.',
    '| Shell | `terraform` |',
    '```\n- Shell: `terraform`',
  ])('%j is an error', (body) => expect(codes(deniedIn(body)).join()).toContain('error'));

  test('stops every approval, and no other deny, until it is fixed', async () => {
    const text = book(['Shell: `ls`'], ['Shel: `make`', 'Shell: `rm`']);
    const { root, rules, verdict } = await ruled(text);
    expect(await rules.check({ kind: 'shell', target: 'ls' })).toMatchObject({
      verdict: 'ask',
      reason: expect.stringContaining('LOOM.md line 5'),
    });
    expect([await verdict('shell', 'rm a'), await verdict('read', 'a', { tool: 'file_read' })]).toEqual([
      'deny',
      'ask',
    ]);
    write(root, 'LOOM.md', fixed(text));
    expect([await verdict('shell', 'ls'), await verdict('shell', 'make')]).toEqual(['allow', 'deny']);
  });

  test('includes one in a file that cannot be read, or whose letters are unknown', async () => {
    for (const content of [Buffer.from([1, 0, 0, 0, 2]), Buffer.from(book([], ['File Read: `clé`']), 'latin1')]) {
      expect(codes(await (await ruled(content)).rules.load()).join()).toContain('error');
    }
  });
});

test.each([
  '### Denied Operations',
  '# Denied Operations',
  '##Denied Operations',
  '**Denied Operations**',
  '## Denied Operatons',
  '## Forbidden commands',
])('%s still denies, with a fix', (heading) => {
  const text = `## Allowed Operations\n- Shell: \`ls\`\n${heading}\n- Shell: \`rm\`\n`;
  const parsed = parseRules(text);
  expect([parsed.allowed, parsed.denied]).toMatchObject([[{ pattern: 'ls' }], [{ pattern: 'rm', line: 4 }]]);
  expect(fixed(text)).toBe(text.replace(heading, '## Denied Operations'));
});

test('an allow that says more than Loom can read allows nothing', () => {
  const parsed = parseRules(book(['Shell: `git push` except to `main`', 'Sehll: `ls`']));
  expect([parsed.allowed, new Set(codes(parsed))]).toEqual([
    [],
    new Set(['warning qualified_pattern', 'warning unknown_category']),
  ]);
});

test.each([
  [['Shell: `git push -f origin`, `git push`'], ['Shell: `git push`']],
  [['Shell: `ls`, `git push -f`'], ['Shell: `ls`']],
  [['File Edit: `config/*.yml`', 'File Read: `config/a`'], ['File Read: `config/a`']],
])('a shadowed allow in %j can be removed', (before, after) => {
  const denies = ['Shell: `git push --force`', 'File Write: `config/**`'];
  expect(fixed(book(before, denies))).toBe(book(after, denies));
});

test('the three names are tried in order', async () => {
  const loom = await open(scratchFolder());
  expect((await loom.rules.load()).file).toBeNull();
  for (const name of ['loom.md', '.loom.md', 'LOOM.md']) {
    write(loom.root, name, `About ${name}`);
    expect(await loom.rules.load()).toMatchObject({ file: name, instructions: [{ text: `About ${name}` }] });
  }
});

test('rules and instructions join the context, and rules are the last to go', async () => {
  const loom = await open(
    (await ruled(SAMPLE, { files: { '.loom.toml': '[context]\nmax_decision_context_tokens = 30' } })).root,
  );
  await loom.decisions.addNode({ node_type: 'goal', title: 'Sell coffee' });
  expect((await loom.context({ budget: 1000 })).text).toMatch(
    /### Café till\nPrices.*## Rules.*## Denied Operations.*Sell coffee/s,
  );
  expect((await loom.context()).text).toBe('## Rules\n- Run `npm test` before you commit\n- Never round a price twice');
  expect(await loom.rules.formatForPrompt()).toContain(
    '## Allowed Operations\n- Shell: `npm test`, `git status`, `ls`',
  );
});

describe('adding an allow', () => {
  const added = (text) => {
    const { offset, text: insertion } = allowEdit(text, [{ category: 'shell', pattern: 'make' }]);
    return text.slice(0, offset) + insertion + text.slice(offset);
  };

  test.each([
    ['', '## Allowed Operations\n- Shell: `make`\n'],
    ['# Hi', '# Hi\n\n## Allowed Operations\n- Shell: `make`\n'],
    ['## Allowed Operations\n\n## Next\n', '## Allowed Operations\n- Shell: `make`\n\n## Next\n'],
    [
      '## allowed operations\r\n* Shell: ls <!-- x -->\r\n\r\nx',
      '## allowed operations\r\n* Shell: ls <!-- x -->\r\n\r\nx\r\n\r\n- Shell: `make`',
    ],
    [
      '## Allowed Operations\n9. Shell: a,\n   b\n## Next',
      '## Allowed Operations\n9. Shell: a,\n   b\n10. Shell: `make`\n## Next',
    ],
    ['## Allowed Operations\n- Shell: make', '## Allowed Operations\n- Shell: make'],
  ])('to %j', (before, after) => expect(added(before)).toBe(after));

  test('keeps the encoding and every other byte, and is approved', async () => {
    const encoded = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const { root, rules, verdict } = await ruled(encoded(SAMPLE), { trusted: false });
    await Promise.all(['make', 'cargo test'].map((pattern) => rules.allow([{ category: 'shell', pattern }])));
    const now = fs.readFileSync(path.join(root, 'LOOM.md'), 'utf16le').replace(/- Shell: `(make|cargo test)`\r\n/g, '');
    expect(Buffer.from(now, 'utf16le')).toEqual(encoded(SAMPLE));
    expect(await Promise.all(['make', 'cargo test a', 'ls'].map((line) => verdict('shell', line)))).toEqual([
      'allow',
      'allow',
      'ask',
    ]);
  });

  test('refuses a pattern that would break out of its entry', () => {
    for (const pattern of ['a`\n- Shell: `*', 'echo "open'])
      expect(() => allowEdit(SAMPLE, [{ category: 'shell', pattern }])).toThrow(/cannot be/);
  });

  test('never changes what any file denies, and no file breaks the parser', () => {
    const pieces = [
      '## Allowed Operations',
      '## Denied Operations',
      '##Denied Operations',
      '# x',
      '- Shell:',
      ' `a`',
      ', b',
      '\n',
      '\n',
      '\n\n',
      '  ',
      '- ',
      '```',
      '`',
      '> ',
      '<!--',
      '-->',
      '{',
      '(',
      '---',
    ];
    const denies = (text) => parseRules(text).denied.map(formatPattern);
    const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 25, size: 'max' }), (parts) => {
      const text = parts.join('');
      const before = denies(text);
      try {
        expect(denies(added(text))).toEqual(before);
      } catch (error) {
        if (error.code !== 'invalid_input') throw error;
      }
    });
    fc.assert(property, { seed: 7, numRuns: 400 });
  });
});

test('.loom.toml is checked line by line, and the good keys still apply', () => {
  const { settings, problems } = parseSettings(
    '# mine\n[permissions]\nask = "editor"\nask_timout = 5\nauto_approve = [\n"nope",\n]\n\n[model]\nweak = "x"\n',
  );
  expect(settings.permissions).toEqual({ ask: 'editor', ask_timeout: 120, auto_approve: [] });
  expect(problems.map(({ line, message }) => `${line} ${message}`)).toEqual([
    '4 permissions.ask_timout has no effect. Did you mean ask_timeout?',
    expect.stringMatching(/^5 each of permissions.auto_approve must be one of file_read/),
    expect.stringMatching(/^9 model has no effect/),
  ]);
  expect(parseSettings('[permissions]\r\nask = editor').problems).toMatchObject([{ line: 2, severity: 'error' }]);
});
