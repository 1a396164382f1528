/** Something the user supplied cannot be used. The message names the cause and the place, and is fit to show as it is. */
export class InputError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
