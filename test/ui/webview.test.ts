import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openLoom } from '../../src/index';
import { realData, scratchFolder } from '../support/folders';
import { launchVSCode } from '../support/vscode';

const MARKUP = '<img src=x onerror="document.title=1"> <b>bold</b> $(zap) 决定用Redis保存登录状态';
const root = scratchFolder();
const ids = {};
let code, view, loom;

const tab = (name) => view.getByRole('tab', { name });
const button = (name, within = view) => within.getByRole('button', { name }).first();
const card = (id) => view.locator(`.card[data-node="${id}"]`);
const details = () => view.getByRole('complementary', { name: 'Details' });
const heading = () => details().getByRole('heading', { level: 2 }).textContent();
const focused = () => view.locator(':focus').getAttribute('data-node');
const camera = () => view.locator('.world').evaluate((world) => world.style.transform);
const summary = () => view.locator('.summary').textContent();
const overflows = () => view.locator('.page').evaluate((page) => page.scrollWidth > page.clientWidth);

async function showTimeline() {
  // The palette offers the command only once the extension has started.
  await code.showSidebar();
  const goals = code.tree('Goals');
  await goals.rows.or(goals.pane.locator('.monaco-button')).first().waitFor();
  await code.runCommand('Loom: Show Timeline');
}

async function find(label, text) {
  await view.getByRole('combobox', { name: label }).fill(text);
  await code.page.keyboard.press('Enter');
}

async function useTheme(name, bodyClass) {
  await code.runCommand('Preferences: Color Theme');
  await code.input.row('Browse Additional').or(code.input.row('Dark Modern')).first().waitFor();
  await code.input.box.fill(name);
  await code.input.row(name).click();
  await view.locator(`body.${bodyClass}`).waitFor();
}

async function importNodes(memory, nodes, edges = []) {
  const file = join(scratchFolder(), 'graph.json');
  writeFileSync(file, JSON.stringify({ version: 1, nodes, edges }));
  await memory.importFile(file);
}

beforeAll(async () => {
  mkdirSync(join(root, 'src'));
  writeFileSync(join(root, 'src/cache.ts'), 'export {};\n');
  loom = await openLoom({ root });
  code = await launchVSCode({ folders: [root] });
  view = code.webview();
});

afterAll(async () => {
  await code?.close();
  await loom?.close();
});

describe('a small project', () => {
  test('starts empty, and fills as another process writes', async () => {
    await showTimeline();
    await button('Add a goal').click();
    await code.input.box.waitFor();
    await code.input.escape();

    const inserted_at = '2025-01-06T09:00:00.000Z';
    await importNodes(loom, [
      { id: 'old-goal', node_type: 'goal', title: 'Retire the FTP drop', inserted_at, updated_at: inserted_at },
    ]);
    const log = async (name, input) => {
      const logged = await loom.decisions.log(input);
      ids[name] = logged.node.id;
      return logged.options.map(({ id }) => id);
    };
    await log('goal', { node_type: 'goal', title: 'Make search fast' });
    await log('old', { node_type: 'decision', title: 'Cache in memory', parent_id: ids.goal });
    [ids.chosen, ids.rejected] = await log('decision', {
      node_type: 'decision',
      title: 'Share one cache',
      description: 'Three servers answer queries.',
      parent_id: ids.goal,
      supersedes: ids.old,
      chosen: { title: 'Redis', rationale: 'already deployed' },
      rejected: [{ title: 'Memcached', rationale: 'no persistence' }],
      files: ['src/cache.ts', 'src/gone.ts'],
      tags: ['speed'],
      metadata: { ticket: 'S-12' },
    });
    await log('action', { node_type: 'action', title: 'Wire it up', parent_id: ids.chosen, session_id: 'tuesday' });
    await loom.decisions.addEdge(ids.action, ids.decision, 'supports');
    await log('loose', { node_type: 'observation', title: MARKUP, description: MARKUP, confidence: 20 });

    const story = view.getByRole('group', { name: 'Make search fast' });
    await expect.poll(() => story.locator('.beat').count()).toBe(5);
    expect(await button(/Memcached/, story).textContent()).toMatch(/Rejected.*no persistence/);
  });

  test('the timeline zooms, keeps its zoom through a write, and groups by session', async () => {
    const old = view.getByRole('group', { name: 'Retire the FTP drop' });
    await button(/^Zoom in/).click();
    await old.waitFor({ state: 'detached' });
    await loom.decisions.log({ node_type: 'outcome', title: 'Twice as fast', parent_id: ids.action });
    await button(/Twice as fast/).waitFor();
    expect(await old.count()).toBe(0);
    await button(/Twice as fast/).press('0');
    await old.waitFor();

    const strip = await view.locator('.overview').boundingBox();
    await code.page.mouse.move(strip.x + 2, strip.y + 15);
    await code.page.mouse.down();
    await code.page.mouse.move(strip.x + strip.width / 10, strip.y + 15);
    await code.page.mouse.up();
    await expect.poll(summary).toMatch(/ 1 node$/);
    await view.locator('.axis').hover();
    await expect.poll(() => code.page.mouse.wheel(0, 300).then(summary)).toMatch(/ 9 nodes$/);

    await button('By session').click();
    await button(/Wire it up/, view.getByRole('group', { name: /tuesday/ })).waitFor();
    await button('By goal').click();
    await old.waitFor();
  });

  test('a node shows all of itself, and its files open', async () => {
    await button(/Share one cache/).click();
    await expect.poll(heading).toBe('Share one cache');
    const text = await details().textContent();
    for (const part of ['Three servers', 'already deployed', 'no persistence', 'Cache in memory', 'speed', 'S-12']) {
      expect(text).toContain(part);
    }
    await button('src/gone.ts').click();
    await expect
      .poll(() => view.getByRole('alert').textContent())
      .toContain('No file in the project matches src/gone.ts');
    await button('src/cache.ts').click();
    await code.page.getByRole('tab', { name: /cache\.ts/ }).waitFor();
    await code.page
      .getByRole('tab', { name: /cache\.ts/ })
      .getByRole('button', { name: /^Close/ })
      .click();
  });

  test('the graph tells standings apart without colour, and gives the reasons', async () => {
    await tab('Graph').click();
    const border = (id) => card(id).evaluate((element) => getComputedStyle(element).borderStyle);
    expect(await Promise.all([ids.chosen, ids.rejected, ids.old].map(border))).toEqual(['solid', 'dashed', 'dotted']);
    expect(await card(ids.chosen).textContent()).toMatch(/Chosen.*already deployed/);
    expect(await card(ids.rejected).textContent()).toMatch(/Rejected.*no persistence/);
    expect(await card(ids.old).textContent()).toContain('Superseded');
    await code.screenshot('webview-standings');
  });

  test('the keyboard reaches cards, details and tabs', async () => {
    await card(ids.chosen).press('Home');
    expect(await focused()).toBe(ids.goal);
    await code.page.keyboard.press('ArrowRight');
    await code.page.keyboard.press('ArrowDown');
    const reached = await loom.decisions.getNode(await focused());
    expect(reached.id).not.toBe(ids.goal);
    await code.page.keyboard.press('Enter');
    await expect.poll(heading).toBe(reached.title);
    await code.page.keyboard.press('Escape');
    await details().waitFor({ state: 'hidden' });
    await tab('Graph').press('ArrowRight');
    expect(await tab('Pulse').getAttribute('aria-selected')).toBe('true');
    await code.page.keyboard.press('ArrowLeft');
  });

  test('zoom and selection outlast an edit and a reload of the window', async () => {
    await card(ids.chosen).press('Enter');
    await button(/^Zoom in/).click();
    const scale = /scale.*/.exec(await camera())[0];
    await loom.decisions.updateNode(ids.chosen, { title: 'Redis cluster' });
    await expect.poll(heading).toBe('Redis cluster');
    await card(ids.chosen).getByText('Redis cluster').waitFor();
    const before = await camera();
    expect(before).toContain(scale);

    // Unlike the browser's own reload, this command waits for the workbench to save its state.
    await Promise.all([code.page.waitForEvent('load'), code.runCommand('Developer: Reload Window')]);
    await card(ids.chosen).waitFor({ timeout: 90_000 });
    await expect.poll(heading).toBe('Redis cluster');
    await expect.poll(camera).toBe(before);
    expect(await card(ids.chosen).getAttribute('aria-current')).toBe('true');
  });

  test('a node with no goal is found, markup stays text, and inline scripts are refused', async () => {
    await find('Find a node', '登录');
    await expect.poll(heading).toBe(MARKUP);
    expect(await card(ids.loose).locator('.title').textContent()).toBe(MARKUP);
    expect(await view.locator('body img, body b').count()).toBe(0);
    const ran = await view.locator('body').evaluate((body) => {
      body.append(Object.assign(document.createElement('script'), { text: 'document.body.dataset.ran = "yes"' }));
      return body.dataset.ran;
    });
    expect(ran).toBeUndefined();
    expect(await view.locator('body').evaluate(async () => (await document.fonts.load('16px codicon')).length)).toBe(1);
  });

  test('a click in the tree shows the node and leaves the focus there', async () => {
    await code.showSidebar();
    await code.tree('Decisions').row('Share one cache').click();
    await expect.poll(heading).toBe('Share one cache');
    await card(ids.decision).waitFor();
    expect(await code.page.evaluate(() => document.activeElement.closest('.sidebar') !== null)).toBe(true);
  });

  test('acting on a finding clears it from the pulse', async () => {
    await code.runCommand('Loom: Show Pulse');
    const list = (name) => view.getByRole('region', { name });
    expect(await list('Low confidence').getByRole('listitem').textContent()).toContain('20% confidence');
    await button('Still holds', list('Stale')).click();
    await list('Stale').getByText('Everything active was looked at lately.').waitFor();
    await button('Abandon', list('Coverage gaps')).click();
    await list('Coverage gaps').getByText('Every active goal has work behind it.').waitFor();
    expect((await loom.decisions.getNode('old-goal')).status).toBe('abandoned');
  });

  test('a long title fits every tab of a narrow window', async () => {
    await loom.decisions.updateNode(ids.decision, { title: 'Unbroken'.repeat(40) });
    await expect.poll(heading).toMatch(/^Unbroken/);
    const size = code.page.viewportSize();
    await code.page.setViewportSize({ width: 720, height: 800 });
    for (const name of ['Timeline', 'Graph', 'Pulse']) {
      await tab(name).click();
      await view
        .locator('main')
        .getByText(/^Unbroken/)
        .first()
        .waitFor();
      await code.screenshot(`webview-narrow-${name.toLowerCase()}`);
      expect(await overflows()).toBe(false);
    }
    await code.page.setViewportSize(size);
  });
});

test('a large memory is paged, and all of it can be reached', async () => {
  const big = await openLoom({ root: scratchFolder() });
  const node = (id, node_type, minute) => ({
    id,
    node_type,
    title: `Item ${id}`,
    inserted_at: new Date(1.7e12 + minute * 60_000).toISOString(),
  });
  const goals = Array.from({ length: 130 }, (_, index) => node(`g${index}`, 'goal', index));
  const steps = Array.from({ length: 450 }, (_, index) => node(`s${index}`, 'action', 200 + index));
  const chain = steps.map(({ id, inserted_at }, index) => ({
    inserted_at,
    from_node_id: steps[index - 1]?.id ?? 'g129',
    to_node_id: id,
    edge_type: 'leads_to',
  }));
  await importNodes(big, [...goals, ...steps], chain);
  await big.close();

  await code.open([big.root]);
  await showTimeline();
  await expect.poll(() => view.locator('.chapter').count()).toBe(100);
  await button('Earlier').click();
  await expect.poll(() => view.locator('.chapter').count()).toBe(30);
  await button('Later').click();
  await button('Read all of it').click();
  await view.getByText('Latest 1–200 of 451').waitFor();
  await button('Earlier').click();
  await button(/Item s50$/).waitFor();

  await tab('Graph').click();
  await view.getByText('Nearest 150 of 451 nodes').waitFor();
  await card('s148').press('Enter');
  await card('s200').waitFor({ state: 'attached' });
});

test('a real graph of 790 nodes reads in every tab and theme', async (context) => {
  const file = realData(context, 'graphs', 'deciduous.json');
  const real = await openLoom({ root: scratchFolder() });
  await real.importFile(file);
  await real.close();
  await code.open([real.root]);
  await showTimeline();
  await expect.poll(summary).toMatch(/ 790 nodes$/);
  await code.screenshot('webview-real-timeline');

  await useTheme('Light Modern', 'vscode-light');
  await tab('Graph').click();
  await find('Choose a goal', 'rich TUI spelunker');
  await expect.poll(() => view.locator('.card').count()).toBeGreaterThan(60);
  expect((await view.locator('.card').first().boundingBox()).width).toBeGreaterThan(170);
  await code.screenshot('webview-real-graph');

  await useTheme('Dark High Contrast', 'vscode-high-contrast');
  await tab('Pulse').click();
  const stale = view.getByRole('region', { name: 'Stale' });
  await expect.poll(() => stale.getByRole('listitem').count()).toBe(5);
  expect(await view.getByRole('region', { name: 'Coverage gaps' }).getByRole('listitem').count()).toBe(6);
  await code.screenshot('webview-real-pulse');
  await button('Show 45 more', stale).click();
  await expect.poll(() => stale.getByRole('listitem').count()).toBe(50);
});
