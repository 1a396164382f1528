import { InputError } from '../core/text/input-error';
import { isSameFile } from '../platform/file-identity';
import { isNullDevice, type Output, writeFiles } from '../platform/write-file';

export const STANDARD_OUTPUT = '-';

/** Refuses outputs that would destroy an input, or each other. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: Iterable<string | undefined>): void {
  const named = outputs.filter((file) => file !== undefined);
  if (named.filter((file) => file === STANDARD_OUTPUT).length > 1)
    throw new InputError('Only one output can go to standard output.');
  const files = named.filter((file) => file !== STANDARD_OUTPUT && !isNullDevice(file));
  const sources = [...inputs].filter((file) => file !== undefined);
  files.forEach((file, index) => {
    if (sources.some((input) => isSameFile(input, file)))
      throw new InputError(`${file} is an input, and would be overwritten. Name another output.`);
    if (files.slice(0, index).some((other) => isSameFile(other, file)))
      throw new InputError(`${file} is named for two outputs.`);
  });
}

/** An output that the user may have asked for. `file` is undefined if not. */
export type WantedOutput = readonly [file: string | undefined, content: () => Output['content']];

export function writeOutputs(outputs: readonly WantedOutput[], inputs: Iterable<string>): void {
  checkOutputs(
    outputs.map(([file]) => file),
    inputs,
  );
  const wanted = outputs.flatMap(([file, content]) => (file === undefined ? [] : [{ file, content: content() }]));
  writeFiles(wanted.filter(({ file }) => file !== STANDARD_OUTPUT));
  for (const { file, content } of wanted) if (file === STANDARD_OUTPUT) process.stdout.write(content);
}
