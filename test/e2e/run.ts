import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { format } from 'node:util';
import { runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import Mocha from 'mocha';
import { ROOT } from '../../scripts/project';
import { runScript } from '../../scripts/run-script';
import { copySamples, showWorkbench } from '../../scripts/workbench/browser';
import { CAN_RUN_WORKBENCH } from '../../scripts/workbench/install';

const OUT = path.join(ROOT, 'out/e2e');
const RESULT_FILE = path.join(OUT, 'result.json');
const DEADLINE_MS = 10 * 60_000;
const testsIn = (folder) =>
  readdirSync(path.join(__dirname, folder))
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => path.join(__dirname, folder, name));

/** The suite is an empty extension of its own, so that the one under test can be the installed package. */
async function buildHostSuite() {
  rmSync(OUT, { recursive: true, force: true });
  mkdirSync(OUT, { recursive: true });
  await build({
    entryPoints: [path.join(__dirname, 'host/index.ts'), ...testsIn('host')],
    outdir: OUT,
    bundle: true,
    platform: 'node',
    external: ['vscode', 'mocha'],
    logLevel: 'warning',
  });
  const manifest = {
    name: 'suite',
    publisher: 'test',
    version: '0.0.0',
    engines: { vscode: '*' },
    extensionKind: ['workspace'],
  };
  writeFileSync(path.join(OUT, 'package.json'), JSON.stringify(manifest));
}

async function runInWorkbench() {
  // A release build ignores a test payload without this option.
  const { workbench, page, open, close } = await showWorkbench({
    serverArgs: ['--vscode-option', 'enable-smoke-test-driver'],
  });
  try {
    let finish;
    const finished = new Promise((resolve) => (finish = resolve));
    await page.exposeFunction('codeAutomationLog', (_, args) =>
      /^\s/.test(String(args[0] ?? '')) || String(args[0]).includes('%') ? console.log(format(...args)) : undefined,
    );
    await page.exposeFunction('codeAutomationExit', finish);
    setTimeout(finish, DEADLINE_MS).unref();
    await open([
      ['extensionDevelopmentPath', workbench.remote(OUT)],
      ['extensionTestsPath', workbench.remote(path.join(OUT, 'index.js'))],
    ]);
    await finished;
  } finally {
    await close();
  }
}

async function runOnDesktop() {
  const home = mkdtempSync(path.join(tmpdir(), 'st6-'));
  const folder = path.join(home, 'firmware');
  copySamples(folder);
  try {
    await runTests({
      extensionDevelopmentPath: ROOT,
      extensionTestsPath: path.join(OUT, 'index.js'),
      launchArgs: [
        folder,
        '--disable-extensions',
        '--disable-workspace-trust',
        `--user-data-dir=${path.join(home, 'data')}`,
      ],
    });
  } finally {
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

async function runHostSuite(onDesktop) {
  await buildHostSuite();
  await (onDesktop ? runOnDesktop() : runInWorkbench());
  // VS Code reports success when its extension host dies, so only the suite's own word counts.
  if (!existsSync(RESULT_FILE)) throw new Error('The suite in the extension host did not finish.');
  return JSON.parse(readFileSync(RESULT_FILE, 'utf8'));
}

function runBrowserSuite() {
  const mocha = new Mocha({ timeout: 120_000, color: false, grep: process.env.GREP });
  for (const file of testsIn('browser')) mocha.addFile(file);
  return new Promise((resolve) => {
    const runner = mocha.run(() => resolve(runner.stats));
  });
}

runScript(async () => {
  const onDesktop = process.argv.includes('--desktop') || !CAN_RUN_WORKBENCH;
  const results = [
    ...(process.argv.includes('--browser') ? [] : [await runHostSuite(onDesktop)]),
    ...(onDesktop || process.argv.includes('--host') ? [] : [await runBrowserSuite()]),
  ];
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
  console.log(`e2e: ${total('passes')} passed, ${total('failures')} failed`);
  process.exit(total('failures') === 0 && results.every(({ passes }) => passes > 0) ? 0 : 1);
});
