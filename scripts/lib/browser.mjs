import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { findOnPath, installSystemPackages, ScriptError } from './processes.mjs';

function findChromium() {
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].map(findOnPath);
  const elsewhere = [chromium.executablePath(), '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'];
  return [process.env.CHROMIUM, ...onPath, ...elsewhere].find((file) => file && existsSync(file));
}

export function ensureChromium() {
  const file = findChromium() ?? (installSystemPackages('chromium') && findChromium());
  if (file) return file;
  throw new ScriptError('These tests need Chromium. Run `npx playwright-core install chromium`, or set CHROMIUM.');
}

/** A browser that can reach loopback and nothing else. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: ensureChromium(),
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}
