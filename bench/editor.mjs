// The extension in a real VS Code: how long it holds the extension host's thread, and how long its views take.
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import { launchBrowser } from '../scripts/lib/browser.mjs';
import { startCodeServer } from '../scripts/lib/code-server.mjs';
import { graph, word } from './corpus.mjs';
import { atMost, loom, REPO, timed } from './measure.mjs';

const [SMALL, LARGE] = [10_000, 100_000];
const HELD_MS = 50;
const HUB_LINKS = 3000;
/** Ten times the records may take ten times as long, or a wait that a user still sits through. */
const [GROWTH, USABLE_MS] = [10, 3000];
/** Refreshes that follow a step belong to it. */
const SETTLE_MS = 700;
const SETTINGS = {
  // No other extension is to start work on the thread under test.
  'files.associations': { '*': 'plaintext', '*.md': 'plaintext' },
  'git.enabled': false,
  // Otherwise the extension host itself looks for open ports, which holds it for tens of milliseconds.
  'remote.autoForwardPortsSource': 'output',
  'workbench.reduceMotion': 'on',
};

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

/** Has a decision with thousands of links, a long rule book, a note, an agent to install Loom for, and no index. */
function fillProject(root, size) {
  const { nodes, edges, ...rest } = graph(size);
  const hub = Object.assign(nodes.at(-1), { node_type: 'decision', title: 'The hub', files: ['app.txt'] });
  for (const { id, inserted_at } of nodes.slice(-HUB_LINKS - 20, -20).filter(({ node_type }) => node_type !== 'goal'))
    edges.push({ from_node_id: hub.id, to_node_id: id, edge_type: 'enables', inserted_at });
  const file = `${root}.json`;
  write(file, JSON.stringify({ ...rest, nodes, edges }));
  loom(root, 'import', file);
  const entries = (first) => Array.from({ length: 100 }, (_, at) => `- Shell: \`${word(first + at)} run\``).join('\n');
  write(`${root}/LOOM.md`, `## Allowed Operations\n\n${entries(100)}\n\n## Denied Operations\n\n${entries(300)}\n`);
  write(`${root}/app.txt`, 'A line of code.\n'.repeat(2000));
  write(`${root}/.loom/notes/Plan.md`, `---\ntags: [bench]\n---\n\n${'See [[Plan]] and more.\n'.repeat(200)}`);
  loom(root, 'connect', 'claude', '--yes');
  fs.rmSync(`${process.env.LOOM_HOME}/runtime`, { recursive: true });
  if (size === SMALL) fs.rmSync(`${root}/.loom/local`, { recursive: true });
  return { root, id: hub.id };
}

/** Loom as it is built, except that it waits to be started; and the probe. */
function installExtensions(folder) {
  const [own, probe] = [`${folder}/extensions/loom`, `${folder}/extensions/probe`];
  for (const part of ['dist', 'media']) fs.cpSync(`${REPO}/${part}`, `${own}/${part}`, { recursive: true });
  const manifest = JSON.parse(fs.readFileSync(`${REPO}/package.json`, 'utf8'));
  write(`${own}/package.json`, JSON.stringify({ ...manifest, activationEvents: [] }));
  const identity = { name: 'probe', publisher: 'loom', version: '1.0.0', engines: manifest.engines };
  write(`${probe}/package.json`, JSON.stringify({ ...identity, main: 'probe.js', activationEvents: ['*'] }));
  fs.copyFileSync(`${REPO}/bench/editor-probe.cjs`, `${probe}/probe.js`);
}

/** Each step ends when its result is on screen. Those that `isView` marks are also compared between the sizes. */
function stepsOf(page, ask, hub) {
  const view = page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  const goals = page.locator('.pane').filter({ has: page.getByRole('tree', { name: 'Goals' }) });
  const input = page.locator('.quick-input-widget');
  const pick = async (text, command, argument) => {
    await ask('run', command, argument);
    await input.getByText(text).first().waitFor();
    await ask('finish', 'workbench.action.closeQuickOpen');
  };
  const show = async (command, shown, argument) => {
    await ask('finish', command, argument);
    await shown.first().waitFor();
  };
  const step = (name, isView, run) => ({ name, isView, run });
  return [
    step('Activation and first index', false, async () => {
      await ask('activate');
      await page.locator('.statusbar-item', { hasText: /\d goals/ }).waitFor();
    }),
    step('Opening the trees', true, () => show('workbench.view.extension.loom', goals.getByRole('treeitem'))),
    step('The next page of a tree', true, async () => {
      await goals.getByRole('tree').press('End');
      await goals.getByText('Show more…').click();
      await goals.getByText('Show more…').waitFor({ state: 'detached' });
      await goals.getByRole('tree').press('Home');
    }),
    step('A write, until the tree shows it', true, async () => {
      await ask('log', { node_type: 'goal', title: 'A fresh goal' });
      await goals.getByText('A fresh goal').waitFor();
    }),
    step('The timeline', true, () => show('loom.showTimeline', view.locator('.chapter'))),
    step('The pulse', true, () => show('loom.showPulse', view.getByRole('region', { name: 'Stale' }))),
    step('A node with thousands of links', true, async () => {
      await show('loom.showNode', view.locator('.card'), hub);
      await view.getByRole('heading', { name: 'The hub' }).waitFor();
    }),
    step('Pickers', false, async () => {
      await pick('enables', 'loom.unlinkNode', hub);
      await pick('A fresh goal', 'loom.search');
    }),
    step('Code, a note and LOOM.md in the editor', false, async () => {
      await ask('open', `${hub.root}/app.txt`);
      await page.locator('.codelens-decoration', { hasText: 'The hub' }).waitFor();
      await ask('open', `${hub.root}/.loom/notes/Plan.md`);
      await ask('open', `${hub.root}/LOOM.md`);
      await page.locator('.codelens-decoration', { hasText: 'Test an operation' }).waitFor();
      await ask('finish', 'type', { text: 'Some words.\n\n' });
      await ask('finish', 'workbench.action.files.save');
    }),
    step('Rebuild Index', false, () => ask('finish', 'loom.reindex')),
  ];
}

async function walk(browser, folder, hub, isWanted) {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const env = { LOOM_HOME: process.env.LOOM_HOME, LOOM_SEMANTIC: 'off', LOOM_BENCH_PORT: listener.address().port };
  const args = ['--disable-workspace-trust'];
  installExtensions(folder);
  const server = await startCodeServer({ folder, settings: SETTINGS, args, env });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  try {
    page.setDefaultTimeout(120_000);
    const [[socket]] = await Promise.all([
      once(listener, 'connection', { signal: AbortSignal.timeout(120_000) }),
      page.goto(`http://${server.host}/?${new URLSearchParams({ folder: hub.root })}`),
    ]);
    socket.on('error', () => socket.destroy());
    const replies = createInterface(socket)[Symbol.asyncIterator]();
    const ask = async (...request) => {
      socket.write(`${JSON.stringify(request.filter((part) => part !== undefined))}\n`);
      const { value, error } = JSON.parse((await replies.next()).value);
      if (error) throw new Error(`${request.join(' ')}: ${error}`);
      return value;
    };
    const heldAfter = (ms) => delay(ms).then(() => ask('takeLongest'));
    await ask('open', `${hub.root}/app.txt`);
    await heldAfter(5000);
    const [quiet, results] = [await heldAfter(1000), new Map()];
    for (const { name, isView, run } of stepsOf(page, ask, hub).filter(isWanted))
      results.set(name, { isView, ms: await timed(run), held: await heldAfter(SETTLE_MS) });
    return { quiet, results };
  } finally {
    await page.close();
    await server.stop();
    listener.close();
  }
}

export default async function* editor(newRepository) {
  const browser = await launchBrowser();
  const walkAt = (size, isWanted) => walk(browser, newRepository(), fillProject(newRepository(), size), isWanted);
  try {
    const small = await walkAt(SMALL, () => true);
    for (const [name, { held }] of small.results) {
      yield {
        measure: `Extension host held at 10,000, against at rest: ${name}`,
        loomMs: held.ms,
        baselineMs: small.quiet.ms,
        ratio: `${held.cpuMs.toFixed(0)} ms of CPU; longest garbage collection ${held.gcMs.toFixed(0)} ms`,
        target: `≤ ${HELD_MS} ms`,
        holds: held.ms <= HELD_MS,
      };
    }
    const large = await walkAt(LARGE, ({ isView }, at) => isView || at === 0);
    for (const [name, { isView, ms }] of large.results)
      if (isView)
        yield atMost(`At 100,000, against 10,000: ${name}`, ms, small.results.get(name).ms, GROWTH, USABLE_MS);
  } finally {
    await browser.close();
  }
}
