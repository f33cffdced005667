import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../support/folders';
import { launchVSCode } from '../support/vscode';

test('the packaged extension installs and activates', async () => {
  const code = await launchVSCode({ folders: [scratchFolder()] });
  onTestFinished(() => code.close());
  await code.showSidebar();
  await expect.poll(() => code.tree('Goals').pane.innerText()).toContain('Add Goal');
  await code.setTheme('light');
  await code.runCommand('View: Toggle Panel Visibility');
  await code.screenshot('welcome');
});
