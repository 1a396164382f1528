import { execFile, execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../support/programs';
import { scratch } from '../support/scratch';

const TOOL = { name: 'tool', version: '1.0.0' };

/** A project with one dependency, on a local registry that breaks off its first `drops` answers halfway. */
async function projectOnBadLine(drops) {
  const { folder, at, write } = scratch();
  const writeJson = (name, value) => write(name, Buffer.from(JSON.stringify(value)));
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_|_proxy$/i.test(name));
  const env = { ...Object.fromEntries(inherited), npm_config_cache: at('cache'), npm_config_update_notifier: 'false' };

  writeJson('tool/package.json', TOOL);
  execSync('npm pack --silent --offline', { cwd: at('tool'), env });
  const tarball = readFileSync(at('tool/tool-1.0.0.tgz'));
  rmSync(at('cache'), { recursive: true });
  const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;

  let requests = 0;
  const server = createServer((request, response) => {
    const dist = { integrity, tarball: `http://${request.headers.host}/tool.tgz` };
    const listing = { name: TOOL.name, versions: { [TOOL.version]: { ...TOOL, dist } } };
    const body = request.url.endsWith('.tgz') ? tarball : Buffer.from(JSON.stringify(listing));
    response.writeHead(200, { 'content-length': body.length });
    if (++requests > drops) response.end(body);
    else response.write(body.subarray(0, 10), () => setTimeout(() => response.destroy(), 50));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());

  const devDependencies = { [TOOL.name]: TOOL.version };
  writeJson('package.json', { devDependencies });
  writeJson('package-lock.json', {
    lockfileVersion: 3,
    packages: { '': { devDependencies }, 'node_modules/tool': { version: TOOL.version, integrity, dev: true } },
  });
  const options = {
    cwd: folder,
    env: { ...env, npm_config_registry: `http://127.0.0.1:${server.address().port}`, npm_config_audit: 'false' },
  };
  const install = () =>
    new Promise((resolve) =>
      execFile(process.execPath, [path.join(ROOT, 'scripts/install.mjs')], options, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr }),
      ),
    );
  return { at, writeJson, install, requests: () => requests };
}

describe('npm run setup', () => {
  it('survives a download that breaks off, and then has nothing to do', async () => {
    const { at, install, requests } = await projectOnBadLine(1);
    expect(await install()).toMatchObject({ status: 0, stderr: expect.stringContaining('ECONNRESET') });
    expect(existsSync(at('node_modules/tool/package.json'))).toBe(true);
    const before = requests();
    expect(await install()).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(requests()).toBe(before);
  });

  it('fails at once when the network is not to blame', async () => {
    const { writeJson, install } = await projectOnBadLine(0);
    writeJson('package.json', { devDependencies: { tool: '2.0.0' } });
    const { status, stderr } = await install();
    expect(status).toBe(1);
    expect(stderr).toContain('This command failed: npm ci');
    expect(stderr).not.toContain('Trying again');
  });
});
