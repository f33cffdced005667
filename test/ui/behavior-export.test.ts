import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.mjs';
import { scratchFolder } from '../support/folders';
import { connect } from '../support/mcp';
import { cli, open } from '../support/project';

const MARKUP = '</script><!-- <img src=x onerror="document.title=1"> $& 决定';

test('the HTML graph is one file that shows texts as text, from the CLI and over MCP', async () => {
  const root = scratchFolder();
  const { behaviors } = await open(root);
  const learn = async (right) => (await behaviors.learn({ right, scope: 'project' })).behavior_id;
  await behaviors.connect(await learn('Never push to main'), await learn(MARKUP), 'overrides');
  await learn('Prefer small commits');
  const file = join(root, 'graph.html');
  expect(cli(root, ['behavior', 'graph', '--format', 'html', '-o', file]).status).toBe(0);

  const reply = await (
    await connect(root, { args: ['--toolsets', 'behaviors'] })
  ).call('behavior_graph', { format: 'html' });
  expect(JSON.stringify(reply).length).toBeLessThan(1000);
  expect(existsSync(reply.data.path) && readFileSync(reply.data.path, 'utf8')).toBe(readFileSync(file, 'utf8'));

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const [requests, errors] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => errors.push(message.text()));
  await page.goto(`file://${file}`);
  await page.locator('.card').filter({ hasText: 'Never push' }).click();
  await page
    .locator('.detail')
    .getByRole('button', { name: /Overrides/ })
    .click();
  expect(await page.locator('.detail h2').textContent()).toBe(MARKUP);
  await page.screenshot({ path: join(process.env.LOOM_SCREENSHOTS ?? 'out/screenshots', 'behaviors-export.png') });
  await page.getByRole('textbox').fill('no such words');
  await page.getByText('0 of 3 behaviors').waitFor();
  await page.getByRole('textbox').fill('small');
  await expect.poll(() => page.locator('.card .title').allTextContents()).toEqual(['Prefer small commits']);
  expect({ requests, errors, title: await page.title() }).toEqual({
    requests: [`file://${file}`],
    errors: [],
    title: 'Loom behaviors',
  });
});
