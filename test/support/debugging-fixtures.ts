import { readFileSync } from 'node:fs';
import path from 'node:path';
import { debug } from './debug-client';
import { ROOT } from './programs';

export const debuggingFixture = (name) => readFileSync(path.join(ROOT, 'test/fixtures/debugging', name), 'utf8');

/** Stopped at the first line that holds the text, with no breakpoint left. */
export async function stoppedAt(source, text, attributes = {}) {
  const session = await debug(source, attributes);
  await session.breakAt([text]);
  await session.go('continue');
  await session.breakAt([]);
  const open = async (scope, name) =>
    (await session.items(await session.scope(scope))).find((item) => item.name === name).variablesReference;
  const inFrame = async (expression, frameId = 1, context = 'watch') =>
    (await session.request('evaluate', { expression, frameId, context })).result;
  return Object.assign(session, { open, inFrame });
}

/** What each expression gives, or the message of its error. */
export async function results(session, expressions) {
  const shown = await Promise.all(expressions.map((text) => session.inFrame(text).catch(({ message }) => message)));
  return Object.fromEntries(expressions.map((text, index) => [text, shown[index]]));
}
