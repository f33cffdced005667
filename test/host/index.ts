import { format } from 'node:util';
import Mocha from 'mocha';

/** The entry point that VS Code calls, on the desktop and in code-server alike. */
export async function run() {
  // scripts/test-host.mjs tells the report from the workbench's own log by this mark.
  Mocha.reporters.Base.consoleLog = (...words) => console.log(`│${format(...words)}`);
  const mocha = new Mocha({ timeout: 60_000, slow: 10_000, color: false });
  // The suites are bundled with this file, so mocha's globals are set up by hand before they load.
  mocha.suite.emit('pre-require', globalThis, 'host', mocha);
  await import('./api');
  await import('./commands');
  await import('./rules');
  await import('./worker');
  await import('./model');
  await import('./mcp');
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures) throw new Error(`${failures} failed`);
}
