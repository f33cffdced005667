#!/usr/bin/env node
import { systemCode } from '../core/errors';
import { runCli } from './program';

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error) => {
  if (systemCode(error) !== 'EPIPE') throw error;
});

void runCli(process.argv.slice(2));
