/* eslint-disable @typescript-eslint/no-require-imports -- VS Code loads an extension as CommonJS */
// An extension that runs beside Loom, does what bench/editor.mjs asks, and times how long their shared thread is held.
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

const extension = () => vscode.extensions.getExtension('loom.loom-memory');
const loom = () => extension().exports.getLoom();

function cpuMs() {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

let longest = { ms: 0, cpuMs: 0 };
let last = { ms: performance.now(), cpuMs: cpuMs() };

/** Whatever delays this timer delays every other extension too. */
function beat() {
  const now = { ms: performance.now(), cpuMs: cpuMs() };
  longest = { ms: Math.max(longest.ms, now.ms - last.ms), cpuMs: Math.max(longest.cpuMs, now.cpuMs - last.cpuMs) };
  last = now;
}

let longestGcMs = 0;
new PerformanceObserver((list) => {
  longestGcMs = Math.max(longestGcMs, ...list.getEntries().map(({ duration }) => duration));
}).observe({ type: 'gc' });

const ACTIONS = {
  takeLongest() {
    beat();
    const taken = { ...longest, gcMs: longestGcMs };
    longestGcMs = 0;
    longest = { ms: 0, cpuMs: 0 };
    return taken;
  },
  async activate() {
    if (extension().isActive) throw new Error('Loom started before it could be timed.');
    await extension().activate();
  },
  run: (...args) => void vscode.commands.executeCommand(...args),
  finish: async (...args) => void (await vscode.commands.executeCommand(...args)),
  log: async (input) => void (await loom().decisions.log(input)),
  open: async (file) => void (await vscode.window.showTextDocument(vscode.Uri.file(file))),
};

exports.activate = () => {
  setInterval(beat, 1);
  const socket = connect(Number(process.env.LOOM_BENCH_PORT), '127.0.0.1');
  createInterface(socket).on('line', async (line) => {
    const [name, ...args] = JSON.parse(line);
    try {
      socket.write(`${JSON.stringify({ value: await ACTIONS[name](...args) })}\n`);
    } catch (error) {
      socket.write(`${JSON.stringify({ error: error.message })}\n`);
    }
  });
};
