import { messageOf } from '../core/text/input-error';

/** Runs a script's body, and turns a failure into one line and an exit status. */
export function runScript(body: () => Promise<void>): void {
  body().catch((error: unknown) => {
    console.error(messageOf(error));
    process.exit(1);
  });
}
