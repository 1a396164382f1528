import { selectedPage } from '../../devices/peripherals/memory';
import { PAGE_SIZE, pageOf, STATIC_PAGE } from '../../isa/memory-map';
import { REGISTER_ADDRESS } from '../../isa/registers';
import type { Program } from '../../program/program';
import { hex } from '../../text/numbers';
import { type ListingAssumption, keepsPage } from './assumptions';
import { labelPlace } from './labels';
import type { AddressConstant } from './tables';
import type { TracedCode } from './trace-code';

/** The constants that select the page of a jump or call from the static page. */
export function pageReferences({ device }: Program, code: TracedCode): Map<number, AddressConstant> {
  const { backward } = code.slicer;
  const references = new Map<number, AddressConstant>();
  for (const [address, targets] of code.survey.graph.isPaged ? code.targets : []) {
    const paged = targets.filter((target) => pageOf(address) === STATIC_PAGE && pageOf(target) !== STATIC_PAGE);
    for (const { selector: site } of paged.length > 0 ? backward.originsAt(address, { selector: device.prpr }) : []) {
      const prpr = code.instructions.get(site ?? -1)?.immediate;
      if (site === undefined || prpr === undefined || references.has(site)) continue;
      const target = paged.find((place) => pageOf(place) === selectedPage(device, prpr));
      if (target !== undefined)
        references.set(site, { member: '.p', target: labelPlace(code, target), offset: prpr - pageOf(target) });
    }
  }
  // A copy of PRPR is only written back, and leads to no call of its own.
  const paired = [...references];
  for (const [address, { form, data }] of paired.length > 0 ? code.instructions : []) {
    const isRestore = form.mnemonic === 'ld' && form.access === 'write' && data === device.prpr;
    for (const { selector: site } of isRestore ? backward.originsAt(address, { selector: REGISTER_ADDRESS.a }) : []) {
      const twin = paired.find(
        ([other]) => backward.constantAt(other) === code.instructions.get(site ?? -1)?.immediate,
      );
      if (site !== undefined && twin && !references.has(site)) references.set(site, twin[1]);
    }
  }
  return references;
}

/** Jumps are followed by what the program plainly writes to PRPR, and not by what a stray store may leave there. */
export function pageAssumptions(
  { device }: Program,
  { survey, findings, slicer: { flow } }: TracedCode,
): ListingAssumption[] {
  const stores = (survey.graph.isPaged ? flow.instructions : []).filter(
    (node) =>
      node.instruction.form.access !== 'read' &&
      flow.isUnbounded(node) &&
      findings.valuesAt(node.address, 'address').some((address) => address === device.prpr),
  );
  return stores.map(({ address }) => keepsPage(address));
}

/** A jump that leads into several pages has one label for all of them. */
export function pinnedCode(code: TracedCode): Map<number, string> {
  const pins = new Map<number, string>();
  for (const [address, targets] of code.targets) {
    const isAlias = targets.some(
      (target) => pageOf(target) === STATIC_PAGE && (code.instructions.get(address)?.target ?? 0) < PAGE_SIZE,
    );
    for (const target of targets.length > 1 || isAlias ? targets : [])
      pins.set(labelPlace(code, target), `PRPR decides where the instruction at ${hex(address, 3)} leads`);
  }
  return pins;
}
