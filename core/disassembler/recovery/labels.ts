import { enabledSources, startOf } from '../../analysis';
import { programAddress } from '../../isa/memory-map';
import { hexDigits } from '../../text/numbers';
import { addTo } from '../multimap';
import { isDelay } from './delays';
import { isInVectors, type TracedCode } from './trace-code';

/** The start of the instruction that a jump leads into the middle of; else the address itself. */
export function labelPlace({ instructions, isCode }: TracedCode, target: number): number {
  return isCode[target]
    ? ([target, target - 1, target - 2].find((start) => instructions.has(start)) ?? target)
    : target;
}

/** The one place that a jump's label can name. With PRPR = 1 the static page is also seen at 000h, where none of its labels is. */
export function namedTarget({ instructions, targets }: TracedCode, address: number): number | undefined {
  return targets.get(address)?.find((target) => programAddress(target) === instructions.get(address)?.target);
}

/** Those that the program switches on, or else all that the device has there. */
export function interruptSourcesOf({ findings }: TracedCode): string[][] {
  const enabled = enabledSources(findings);
  return findings.layout.device.interruptSources.map((all) => {
    const on = all.filter((name) => name === 'NMI' || enabled.some((source) => source.name === name));
    return on.length > 0 ? on : [...all];
  });
}

function handlerNames(code: TracedCode): Map<number, string> {
  const sources = interruptSourcesOf(code);
  const numbersAt = new Map<number, Set<number>>();
  for (const { start, number, kind } of code.survey.vectors)
    if (start && (kind === 'handler' || kind === 'return')) addTo(numbersAt, start.address, number);
  const names = new Map<number, string>();
  for (const [address, numbers] of numbersAt) {
    const [number] = numbers;
    const source =
      numbers.size > 1 ? 'several' : sources[number].join('_').replaceAll(' ', '_').toLowerCase() || `int${number}`;
    const name = code.survey.vectors[number].kind === 'return' ? 'on_unused' : `on_${source}`;
    names.set(address, [...names.values()].includes(name) ? `${name}_${number}` : name);
  }
  return names;
}

export const labelName = (prefix: string, address: number): string => `${prefix}_${hexDigits(address, 3)}`;

/** A name for each physical address that something refers to. */
export function nameLabels(code: TracedCode, data: readonly number[]): Map<number, string> {
  const { survey, instructions, targets } = code;
  const labels = new Map<number, string>();
  const name = (address: number, prefix: string): void => void labels.set(address, labelName(prefix, address));
  for (const place of data) name(place, 'data');
  const called = new Set(survey.tests.map(({ address }) => labelPlace(code, address)));
  for (const [address, places] of targets)
    for (const place of namedTarget(code, address) === undefined ? [] : places) {
      name(labelPlace(code, place), 'loc');
      if (instructions.get(address)?.form.flow === 'call') called.add(labelPlace(code, place));
    }
  for (const address of called) name(address, isDelay(code, address) ? 'delay' : 'sub');
  const entries = handlerNames(code);
  if (survey.reset) entries.set(startOf(survey.graph, survey.reset).address, 'reset');
  for (const [address, label] of entries)
    if (instructions.has(address) && !isInVectors(address)) labels.set(address, label);
  return labels;
}
