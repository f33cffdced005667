#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { systemCode } from '../core/errors';
import { runCli } from './program';

// Optimising SQLite's WebAssembly gains little here, and Node waits for that work before it exits.
setFlagsFromString('--liftoff-only');

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error) => {
  if (systemCode(error) !== 'EPIPE') throw error;
});

void runCli(process.argv.slice(2));
