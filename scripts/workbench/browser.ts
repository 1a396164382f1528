import { cpSync } from 'node:fs';
import path from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { ROOT, VSIX } from '../project';
import { installChromium } from './install';
import { startWorkbench, type Workbench, type WorkbenchOptions } from './server';

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export interface ShownWorkbench {
  readonly workbench: Workbench;
  readonly page: Page;
  /** A throwaway copy of the examples and the test programs. */
  readonly folder: string;
  open(payload?: readonly (readonly [string, string])[]): Promise<void>;
  close(): Promise<void>;
}

export function copySamples(folder: string): void {
  for (const source of ['examples', 'test/fixtures/programs', 'test/fixtures/workspace'])
    cpSync(path.join(ROOT, source), folder, { recursive: true });
}

/** The workbench with the packaged extension, in a headless Chromium that can reach nothing else. */
export async function showWorkbench(options: Omit<WorkbenchOptions, 'vsix'> = {}): Promise<ShownWorkbench> {
  const executablePath = await installChromium();
  // As on the desktop. In a browser VS Code saves after a second, and a slow test would leave its edits to the next.
  const settings = { 'files.autoSave': 'off', ...options.settings };
  const workbench = await startWorkbench({ ...options, settings, vsix: VSIX });
  const folder = path.join(workbench.home, 'firmware');
  copySamples(folder);
  const browser = await chromium.launch({ executablePath, env: workbench.env, args: OFFLINE });
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, locale: 'en-US' });
  return {
    workbench,
    page,
    folder,
    open: async (payload = []) => void (await page.goto(workbench.url(folder, [['skipWelcome', 'true'], ...payload]))),
    async close() {
      await browser.close();
      workbench.stop();
    },
  };
}
