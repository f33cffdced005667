// The real Gemini CLI, with a scripted model, an empty environment and home, and no network but loopback.
// Install @google/gemini-cli anywhere, and set LOOM_GEMINI_CLI to its `gemini`. Needs Linux, unshare and ip.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { ADAPTERS } from '../../../src/hooks/adapters';
import { scratchFolder } from '../../support/folders';
import { cli, repository, write } from '../../support/project';

const RULES = `## Rules
- Prices are whole cents.

## Denied Operations
- Shell: \`rm -rf\`
- File Write: \`*.cert\`
- File Edit: \`src/frozen.txt\`
- File Read: \`secrets/**\`
`;
const TIMEOUT = 300_000;

beforeEach((context) => context.skip(!process.env.LOOM_GEMINI_CLI, 'LOOM_GEMINI_CLI is unset'));

const reply = (part) => ({
  candidates: [{ content: { role: 'model', parts: [part] }, finishReason: 'STOP' }],
  usageMetadata: { promptTokenCount: 50_000, totalTokenCount: 50_000 },
});
const turn = (part) => ({ method: 'generateContentStream', response: [reply(part)] });
const call = (name, args) => turn({ functionCall: { name, args } });
const DONE = turn({ text: 'Done.' });

function connected() {
  const [root, home] = [repository(), scratchFolder()];
  const env = { HOME: home, PATH: `${path.dirname(process.execPath)}:/usr/sbin:/usr/bin:/sbin:/bin` };
  write(root, 'LOOM.md', RULES);
  expect(cli(root, ['connect', 'gemini', '--yes'], { env }).status).toBe(0);

  function gemini(responses, { flags = [], settings = {} } = {}) {
    const security = { auth: { selectedType: 'gemini-api-key' }, folderTrust: { enabled: false } };
    const quiet = { privacy: { usageStatisticsEnabled: false }, general: { enableAutoUpdate: false } };
    write(home, '.gemini/settings.json', JSON.stringify({ security, ...quiet, ...settings }));
    const script = write(home, 'responses.jsonl', responses.map((each) => JSON.stringify(each)).join('\n'));
    const command = [process.env.LOOM_GEMINI_CLI, '--fake-responses', script, '--model', 'gemini-2.5-flash', '--yolo'];
    const isolated = ['--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];
    const { status, stdout, stderr } = spawnSync(
      'unshare',
      [...isolated, ...command, ...flags, '-o', 'stream-json', '-p', 'Go.'],
      {
        cwd: root,
        env: { ...env, GEMINI_API_KEY: 'unused' },
        encoding: 'utf8',
        timeout: TIMEOUT / 4,
      },
    );
    expect(status, stdout + stderr).toBe(0);
    const events = stdout
      .split('\n')
      .filter((line) => line.startsWith('{'))
      .map((line) => JSON.parse(line));
    return events.filter(({ type }) => type === 'tool_result');
  }

  function transcript() {
    const folder = path.join(home, '.gemini/tmp');
    const files = fs.readdirSync(folder, { recursive: true }).filter((name) => /chats.session-/.test(name));
    return files.map((name) => fs.readFileSync(path.join(folder, name), 'utf8')).join('\n');
  }
  return { root, env, gemini, transcript, has: (name) => fs.existsSync(path.join(root, name)) };
}

test(
  'it is told the rules, is bound by them even with --yolo, and reaches the MCP server',
  { timeout: TIMEOUT },
  () => {
    const { root, env, gemini, transcript, has } = connected();
    write(root, 'build/kept.txt', 'kept');
    write(root, 'secrets/key.txt', 'hunter2');
    write(root, 'src/frozen.txt', 'old');
    const results = gemini([
      call('run_shell_command', { command: 'rm -fr build' }),
      call('write_file', { file_path: 'site.cert', content: 'A=1' }),
      call('replace', { file_path: 'src/frozen.txt', instruction: 'Renew.', old_string: 'old', new_string: 'new' }),
      call('read_file', { file_path: 'secrets/key.txt' }),
      call('run_shell_command', { command: 'cat key.txt', dir_path: 'secrets' }),
      call('grep_search', { pattern: 'hunter', dir_path: 'secrets' }),
      call('run_shell_command', { command: 'touch made.txt' }),
      call('mcp_loom_decision_log', { node_type: 'goal', title: 'Logged by the agent' }),
      DONE,
    ]);
    expect(results.map(({ status }) => status)).toEqual([...Array(6).fill('error'), 'success', 'success']);
    for (const result of results.slice(0, 6)) expect(JSON.stringify(result)).toMatch(/Loom: .* is denied by /);
    expect(['build/kept.txt', 'site.cert', 'made.txt'].map(has)).toEqual([true, false, true]);
    expect(transcript()).toContain('Prices are whole cents.');
    expect(transcript()).not.toContain('hunter2');
    expect(cli(root, ['list', '--json'], { env }).json.nodes[0].title).toBe('Logged by the agent');
  },
);

test('it is told behaviors at the start, and with the first file that they apply to', { timeout: TIMEOUT }, () => {
  const { root, env, gemini, transcript } = connected();
  const learn = (...flags) => cli(root, ['behavior', 'learn', '--right', ...flags], { env });
  for (const file of ['store/a.go', 'web/app.ts']) write(root, file, 'text');
  learn('Answer briefly');
  learn('Wrap returned errors', '--file', 'store/a.go');
  learn('Prefer named exports', '--file', 'web/app.ts');
  gemini([call('read_file', { file_path: 'store/a.go' }), DONE]);
  expect(transcript()).toContain('Answer briefly');
  expect(transcript()).toContain('Wrap returned errors');
  expect(transcript()).not.toContain('Prefer named exports');
});

test('it does not change LOOM.md with nobody to ask', { timeout: TIMEOUT }, () => {
  const { root, gemini } = connected();
  const [result] = gemini([call('write_file', { file_path: 'LOOM.md', content: '' }), DONE]);
  expect(result).toMatchObject({ status: 'error', output: expect.stringContaining('No editor window') });
  expect(fs.readFileSync(path.join(root, 'LOOM.md'), 'utf8')).toBe(RULES);
});

test('a compression leaves the mark in its transcript that the hook looks for', { timeout: TIMEOUT }, () => {
  const { root, gemini, transcript } = connected();
  write(root, 'long.txt', 'A line that takes up room.\n'.repeat(1500));
  const summary = { method: 'generateContent', response: reply({ text: '<state_snapshot>Read it.</state_snapshot>' }) };
  const read = call('read_file', { file_path: 'long.txt' });
  gemini([read, read, DONE]);
  expect(transcript()).not.toContain(ADAPTERS.gemini.summaryMark);
  const resumed = { flags: ['--resume', 'latest'] };
  gemini([summary, summary, DONE], { ...resumed, settings: { model: { compressionThreshold: 0.0001 } } });
  expect(transcript()).toContain(ADAPTERS.gemini.summaryMark);
});
