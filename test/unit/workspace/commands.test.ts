import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isRunning } from '../../support/processes';
import { write } from '../../support/project';
import { workspace } from './support';

describe('shell', () => {
  const allowed = ['Shell: `*`'];
  const files = { 'tree.sh': 'trap "" TERM; sleep 100 & echo $!; set -m; sleep 100 & echo $!; touch ready; wait' };
  const runningOf = ({ output }) => output.match(/^\d+$/gm).map(isRunning);

  test('runs nothing that is not allowed', async () => {
    const { root, call } = await workspace({ allowed: ['Shell: `touch`'], denied: ['Shell: `rm`'] });
    await expect(call('shell', { command: 'touch a; rm b' })).rejects.toThrow(/denied/);
    await expect(call('shell', { command: 'touch a; mkdir b' })).rejects.toThrow(/No editor window/);
    expect(fs.existsSync(path.join(root, 'a'))).toBe(false);
  });

  test('is plain bash with no input, and gives the exit code', async () => {
    const { root, call } = await workspace({ allowed, files: { 'start.sh': 'echo sourced' } });
    vi.stubEnv('BASH_ENV', path.join(root, 'start.sh'));
    onTestFinished(() => void vi.unstubAllEnvs());
    expect((await call('shell', { command: 'cat; echo {a,é} >&2; exit 3' })).text).toBe('a é\n[Exit code 3.]');
  });

  test('a time-out ends the tree and gives the output so far', async () => {
    const { call } = await workspace({ allowed, files });
    const { data } = await call('shell', { command: 'bash tree.sh', timeout: 1500 });
    expect([data.stopped, runningOf(data)]).toEqual(['timeout', [false, false]]);
  });

  test('so does cancelling', async () => {
    const { root, call } = await workspace({ allowed, files });
    const cancel = new AbortController();
    const result = call('shell', { command: 'bash tree.sh' }, cancel.signal);
    await expect.poll(() => fs.existsSync(path.join(root, 'ready')), { timeout: 10_000 }).toBe(true);
    cancel.abort();
    const { data } = await result;
    expect([data.stopped, runningOf(data)]).toEqual(['cancelled', [false, false]]);
  });

  test('a background job does not hold up the call', async () => {
    const { call } = await workspace({ allowed, files: { 'job.sh': 'sleep 100 & echo $!' } });
    const { data } = await call('shell', { command: 'bash job.sh' });
    expect([data.exit_code, data.stopped, runningOf(data)]).toEqual([0, 'background', [false]]);
  });

  test('long output is cut, and file_read has the rest', async () => {
    const { call } = await workspace({ allowed });
    const { text, data } = await call('shell', { command: 'seq 20000' });
    expect(text.length).toBeLessThan(10_000);
    expect(text).toMatch(/^1\n.*loom-output:.*\n20000\n/s);
    const rest = await call('file_read', { file_path: data.full_output, offset: 9000, limit: 2 });
    expect(rest.data).toMatchObject({ content: '9000\n9001', total_lines: 20_000 });
    await expect(call('file_read', { file_path: 'loom-output:0' })).rejects.toThrow(/no longer kept/);

    const flood = await call('shell', { command: 'seq 2000000' });
    expect(flood.text).toMatch(/\n2000000\n/);
    expect((await call('file_read', { file_path: flood.data.full_output })).data.total_lines).toBeLessThan(1_000_000);
  });
});

describe('git', () => {
  const SECRETS = ['tls.key', 'dé "x".key', 'a b/c.key', 'moved.key'];

  async function repository(allowed = ['Shell: `git`'], denied = ['File Read: `*.key`']) {
    const files = {
      'a.txt': 'one\n',
      'z.txt': 'one\n',
      ...Object.fromEntries(SECRETS.map((name) => [name, `secret ${name}\n`.repeat(9)])),
    };
    const { root, rules, call } = await workspace({ allowed, denied, files });
    const real = (...args) => execFileSync('git', args, { cwd: root, encoding: 'utf8' });
    real('init', '-q');
    fs.appendFileSync(
      path.join(root, '.git/config'),
      '[user]\nname = Test\nemail = test@example.com\n[color]\nui = always\n[diff]\nnoprefix = true\nexternal = cat\n',
    );
    real('add', '.');
    real('commit', '-qm', 'First');
    return { root, rules, real, git: (operation, args) => call('git', { operation, args }) };
  }

  test('does each operation, and takes words as values', async () => {
    const { root, rules, real, git } = await repository();
    const message = "--amend it's $(touch ran)\n\nBody";
    for (const name of ['--all', 'a.txt']) write(root, name, 'two\n');
    await git('add', { files: ['a.txt'] });
    expect((await git('status')).text).toContain('M  a.txt');
    const { data } = await git('commit', { message, files: ['--all'] });
    expect(real('log', '-1', '--format=%B', '--name-only')).toBe(`${message}\n\n\n--all\n`);
    expect((await rules.audit()).entries.map(({ target }) => target)).toEqual(expect.arrayContaining(data.commands));
    await git('reset');
    expect((await git('status')).text).toContain(' M a.txt');
    await git('stash');
    expect((await git('diff')).data.output).toBe('');
    await git('stash', { action: 'pop' });
    expect((await git('diff', { file: 'a.txt' })).text).toContain('+two');
    expect((await git('log')).text).toMatch(/Test: --amend.*Test: First/s);
    expect((await git('log', { count: 1, format: '%an --output=x' })).data.output).toBe('Test --output=x\n');
    await expect(git('reset', { message: 'x' })).rejects.toThrow(/does not take message/);
  });

  test('judges every command before it runs any', async () => {
    const { root, real, git } = await repository(
      ['Shell: `git add`, `git status`, `git diff`, `git log`'],
      ['Shell: `git commit`'],
    );
    write(root, 'a.txt', 'two\n');
    await expect(git('commit', { message: 'x', files: ['a.txt'] })).rejects.toThrow(/denied/);
    await expect(git('stash')).rejects.toThrow(/No editor window/);
    expect(real('status', '--porcelain')).toContain(' M a.txt');
    for (const operation of ['status', 'diff', 'log']) expect((await git(operation)).data.exit_code).toBe(0);
  });

  test('never shows a denied file, even renamed', async () => {
    const { root, real, git } = await repository();
    for (const name of [...SECRETS, 'a.txt', 'z.txt']) fs.appendFileSync(path.join(root, name), 'diff --git a/x b/x\n');
    const unstaged = await git('diff');
    real('mv', 'moved.key', 'moved.txt');
    real('add', '.');
    for (const { text } of [unstaged, await git('diff', { staged: true })]) {
      expect(text).not.toMatch(/secret|key/);
      expect(text.match(/^\+\+\+ .*/gm)).toEqual(['+++ b/a.txt', '+++ b/z.txt']);
    }
    await expect(git('diff', { file: 'tls.key' })).rejects.toThrow(/denied/);
    expect((await git('log', { format: 'fuller' })).text).not.toContain('secret');
  });
});
