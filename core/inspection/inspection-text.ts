import { listOf } from '../disassembler/comments/wrap';
import type { ImageFormat } from '../image/formats';
import { hex, hexDigits, plural } from '../text/numbers';
import type { Inspection } from './inspection';

const FORMAT_NAMES: Readonly<Record<ImageFormat, string>> = {
  'intel-hex': 'Intel HEX',
  's-records': 'S-records',
  rows: 'rows of hex bytes',
  raw: 'raw bytes',
  text: 'text',
};
const [MOST_DEVICES, MOST_DISAGREEMENTS] = [8, 64];

export function verdictOf({ files, problems }: Inspection): string {
  if (problems.length > 0) return `Doubtful: ${plural(problems.length, 'problem')}.`;
  return files.length > 1
    ? `Sound, and all ${files.length} reads agree.`
    : 'Sound, as far as one read can tell. A second one would show bytes that are unstable.';
}

export function inspectionText(inspection: Inspection): string {
  const { files, checksum, devices, problems, disagreements } = inspection;
  const unlisted = disagreements.length - MOST_DISAGREEMENTS;
  const paragraphs = [
    files.flatMap((one) => [
      `${one.file}: ${FORMAT_NAMES[one.format]}, ${hex(one.first, 3)}-${hex(one.last, 3)}, checksum ${hex(one.checksum, 4)}`,
      ...[...one.holds.map(({ message }) => message), ...one.warnings].map((sentence) => `  ${sentence}`),
    ]),
    [
      ...(devices.length > 0 ? [`Devices that fit, the likeliest first: ${listOf(devices, MOST_DEVICES)}.`] : []),
      ...(disagreements.length > 0 && checksum !== null ? [`The majority has the checksum ${hex(checksum, 4)}.`] : []),
    ],
    problems.map(({ code, message }) => `${message} [${code}]`),
    [
      ...disagreements
        .slice(0, MOST_DISAGREEMENTS)
        .map(
          ({ address, values }) =>
            `  ${hexDigits(address, 4)}  ${values.map((value) => (value === null ? '--' : hexDigits(value))).join(' ')}`,
        ),
      ...(unlisted > 0 ? [`  and ${unlisted} more, which --json lists`] : []),
    ],
    [verdictOf(inspection)],
  ];
  return `${paragraphs
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
