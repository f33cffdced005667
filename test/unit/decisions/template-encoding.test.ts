import { expect, test } from 'vitest';
import { decisionTemplates } from '../../../src/index';
import { scratchFolder } from '../../support/folders';
import { write } from '../../support/project';

test('a template in a legacy code page is listed with that cause', async () => {
  const root = scratchFolder();
  write(root, '.loom/templates/old.toml', Buffer.from('name = "Café"\n', 'latin1'));
  expect((await decisionTemplates(root)).problems).toMatchObject([{ message: expect.stringContaining('UTF-8') }]);
});
