import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.mjs';
import { add, cli, open } from '../support/project';

const MARKUP = '</script><!-- <img src=x onerror="document.title=1"> $& 决定';

test('the HTML export shows the timeline and the graph offline, light and dark, with texts as text', async () => {
  const loom = await open();
  const goal = await add(loom, 'goal', 'Keep users signed in');
  const description = `## Context\n\n<img src=y> ![plan](plan.png) [more](more.html)\n\n${'- a point\n'.repeat(20)}`;
  await add(loom, 'decision', MARKUP, { parent_id: goal.id, description, chosen: 'Redis', rejected: ['JWT: too big'] });
  const file = join(loom.root, 'graph.html');
  expect(cli(loom.root, ['export', '-o', file]).status).toBe(0);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const [requests, errors] = [[], []];
  page.on('request', (request) => request.url().startsWith('data:') || requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => errors.push(message.text()));
  await page.goto(`file://${file}`);
  await page.getByText('Keep users signed in').first().waitFor();
  await page.getByRole('tab', { name: 'Graph' }).click();
  await expect.poll(() => page.locator('.card').count()).toBe(4);
  await page.getByRole('combobox', { name: 'Find a node' }).fill('决定');
  await page.keyboard.press('Enter');
  const detail = page.locator('.detail');
  expect(await detail.locator('h2').textContent()).toBe(MARKUP);
  expect(await detail.locator('h3').first().textContent()).toBe('Context');
  expect(await detail.textContent()).toMatch(/<img src=y> \[plan\] more.*too big/s);
  await detail.getByRole('button', { name: 'Show all' }).click();
  expect(await page.locator('img, a, .folded, .detail .actions').count()).toBe(0);

  const background = () => page.locator('body').evaluate((body) => getComputedStyle(body).backgroundColor);
  expect(await background()).toBe('rgb(255, 255, 255)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).toBe('rgb(31, 31, 31)');
  expect({ requests, errors }).toEqual({ requests: [`file://${file}`], errors: [] });
});
