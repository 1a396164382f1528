import { expect, it } from 'vitest';
import { engines } from '../../package.json';

it('asks for a VS Code in which an extension can read a closed file in its own encoding', () => {
  const [major, minor] = engines.vscode.match(/\d+/g).map(Number);
  expect(major * 1000 + minor).toBeGreaterThanOrEqual(1100);
});
