import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { installWorkbench, WORKBENCH_ENTRY, WORKBENCH_NODE } from './install';

const QUIET_SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoUpdate': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.tips.enabled': false,
  'chat.disableAIFeatures': true,
  'git.enabled': false,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'remote.autoForwardPorts': false,
};
const START_PATIENCE_MS = 60_000;

export interface WorkbenchOptions {
  readonly vsix: string;
  /** Only a short test may go without one. */
  readonly password?: string;
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly serverArgs?: readonly string[];
}

export interface Workbench {
  readonly origin: string;
  /** The throwaway home folder, which `stop` deletes. */
  readonly home: string;
  readonly env: NodeJS.ProcessEnv;
  /** The server's process. All that it starts descends from this one. */
  readonly pid: number | undefined;
  readonly ended: Promise<unknown>;
  /** With no folder, an empty window. */
  url(folder: string | undefined, payload?: readonly (readonly [string, string])[]): string;
  remote(file: string): string;
  stop(): void;
}

function listening(server: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let log = '';
    const read = (data: Buffer): void => {
      log = (log + data.toString()).slice(-10_000);
      const origin = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log)?.[1];
      if (origin) resolve(origin);
    };
    server.stdout?.on('data', read);
    server.stderr?.on('data', read);
    server.on('error', reject).on('exit', () => reject(new Error(`The workbench ended:\n${log}`)));
    setTimeout(() => reject(new Error(`The workbench did not start:\n${log}`)), START_PATIENCE_MS).unref();
  });
}

/** Starts VS Code on 127.0.0.1, with a throwaway profile that has the extension installed. */
export async function startWorkbench({
  vsix,
  password,
  settings,
  serverArgs = [],
}: WorkbenchOptions): Promise<Workbench> {
  await installWorkbench();
  // Sockets are made in here, so the name must be short.
  const home = mkdtempSync(path.join(tmpdir(), 'st6-'));
  const inHome = (name: string): string => path.join(home, name);
  mkdirSync(inHome('data/User'), { recursive: true });
  writeFileSync(inHome('data/User/settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
  writeFileSync(
    inHome('config.yaml'),
    password ? `auth: password\npassword: ${JSON.stringify(password)}\n` : 'auth: none\n',
    { mode: 0o600 },
  );
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(PORT|PASSWORD|HASHED_PASSWORD|CODE_SERVER_\w+|VSCODE_IPC_HOOK_CLI)$/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    HOME: home,
    TMPDIR: home,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
    XDG_CACHE_HOME: home,
    EXTENSIONS_GALLERY: '{}',
  };
  const args = [
    WORKBENCH_ENTRY,
    '--config',
    inHome('config.yaml'),
    '--user-data-dir',
    inHome('data'),
    '--extensions-dir',
    inHome('extensions'),
    '--disable-telemetry',
    '--disable-update-check',
  ];
  execFileSync(WORKBENCH_NODE, [...args, '--install-extension', vsix], { env });

  const server = spawn(
    WORKBENCH_NODE,
    [...args, '--bind-addr', '127.0.0.1:0', '--disable-workspace-trust', '--disable-proxy', ...serverArgs],
    { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] },
  );
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  const interrupt = (): never => process.exit(130);
  const stop = (): void => {
    process.off('exit', stop);
    for (const signal of signals) process.off(signal, interrupt);
    // The server leads its own process group, which holds the extension host too.
    if (server.pid && server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  process.once('exit', stop);
  for (const signal of signals) process.once(signal, interrupt);

  const origin = await listening(server);
  return {
    origin,
    home,
    env,
    pid: server.pid,
    ended: once(server, 'exit'),
    url: (folder, payload = []) =>
      `${origin}/?${new URLSearchParams({ ...(folder ? { folder } : { ew: 'true' }), payload: JSON.stringify(payload) })}`,
    remote: (file) => `vscode-remote://${new URL(origin).host}${encodeURI(file)}`,
    stop,
  };
}
