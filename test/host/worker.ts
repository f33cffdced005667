import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LoomWorker } from '../../src/extension/worker/client';
import { eventually, extension } from './support';

const goal = (title) => ({ node_type: 'goal', title });

describe('the worker thread', () => {
  const workers = [];
  let folder;

  /** The real worker, which also dies when it is asked to search for "crash". */
  function start(root = folder) {
    const script = join(folder, 'worker.js');
    writeFileSync(
      script,
      `require('node:worker_threads').parentPort.on('message', ({ args }) => {
         if (args?.[0] === 'crash') throw new Error('Out of luck');
       });
       require(${JSON.stringify(join(extension.extensionPath, 'dist/worker.js'))});`,
    );
    const seen = { changes: 0, progress: [], errors: [] };
    const worker = new LoomWorker(script, root, {
      onChange: () => seen.changes++,
      onProgress: (fraction) => seen.progress.push(fraction),
      onError: (error) => seen.errors.push(error.message),
      onEmbedding() {},
      onWarning: assert.fail,
      isSemantic: () => false,
    });
    workers.push(worker);
    return { worker, loom: worker.loom, seen };
  }

  beforeEach(() => (folder = mkdtempSync(join(process.env.LOOM_TEST_SCRATCH, 'worker-'))));
  afterEach(() => Promise.all(workers.splice(0).map((worker) => worker.close())));

  it('fails the calls under way when it dies, and starts again', async () => {
    const { loom, seen } = start();
    await loom.decisions.addNode(goal('Before'));
    await assert.rejects(loom.search('crash'), { code: 'closed', message: /stopped before it answered/ });
    assert.deepEqual(seen.errors, ['Out of luck']);

    const before = seen.changes;
    await eventually('a refresh that no call asked for', () => seen.changes > before);
    await assert.rejects(loom.search('crash'), { code: 'closed' });
    await loom.decisions.addNode(goal('After'));
    assert.equal((await loom.decisions.listNodes()).total, 2);
  });

  it('finishes the writes under way before it closes', async () => {
    const { worker, loom } = start();
    const writes = Array.from({ length: 10 }, (_, number) => loom.decisions.addNode(goal(`Goal ${number}`)));
    await Promise.all([worker.close(), ...writes]);
    await assert.rejects(loom.problems(), { code: 'closed' });
    assert.equal((await start().loom.decisions.listNodes()).total, 10);
  });

  it('opens a folder that was missing at first', async () => {
    const { loom } = start(join(folder, 'later'));
    await assert.rejects(loom.problems(), { code: 'invalid_input', message: /does not exist/ });
    mkdirSync(join(folder, 'later'));
    assert.deepEqual(await loom.problems(), []);
  });

  it('reports the progress of long indexing, and its end', async () => {
    const { loom, seen } = start();
    const rest = { description: 'A reason. '.repeat(100), inserted_at: '2026-01-05T10:00:00Z' };
    const nodes = Array.from({ length: 5000 }, (_, number) => ({
      id: `n${number}`,
      ...goal(`Goal ${number}`),
      ...rest,
    }));
    writeFileSync(join(folder, 'large.json'), JSON.stringify({ version: 1, nodes, edges: [] }));
    await loom.importFile(join(folder, 'large.json'));
    await eventually('the end of progress', () => seen.progress.at(-1) === 1);
    assert.ok(seen.progress.some((fraction) => fraction < 1));
  });
});
