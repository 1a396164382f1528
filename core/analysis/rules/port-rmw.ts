import { statementSpan } from '../../assembler/source-map';
import { pinsOf } from '../../devices/pins';
import { dataOperand } from '../operands';
import { placeAt, type Rule } from './rule';

export const portReadModifyWrite: Rule = (analysis, report) => {
  const { findings, map, assembly } = analysis;
  const { ports, pinout, generic } = assembly.likelyDevice;
  if (pinout === 'unknown') return;
  const changes = findings.reachable.program.filter(({ facts }) => facts.inputPins !== 0);
  for (const address of new Set(changes.map((node) => node.address))) {
    const nodes = changes.filter((node) => node.address === address);
    const { form, bit } = nodes[0].instruction;
    const port = ports.find(({ dr }) => nodes[0].facts.cells.includes(dr));
    const statement = map.statementAt(address);
    // The pin that the instruction names is changed on purpose.
    const inputs =
      nodes.reduce((pins, { facts }) => pins | facts.inputPins, 0) &
      (port?.pins ?? 0) &
      ~(bit === undefined ? 0 : 1 << bit);
    if (!port || !statement || inputs === 0) continue;
    const names = pinsOf({ ...port, pins: inputs }).map(({ name }) => name);
    const message = `${form.mnemonic} writes the whole port back, and an input's level then changes its mode (inputs: ${names.join(', ')}). Change a copy in RAM, and write that.`;
    const advice = generic ? ` If the device lacks these pins, name it with ${assembly.deviceSetting}.` : '';
    const direction = findings.reachable.latestBefore(nodes[0], (node) => findings.accesses.storesInto(node, port.ddr));
    const related = placeAt(analysis, direction?.address, 'the directions are set here');
    report.add('port-rmw', statement, dataOperand(statement) ?? statementSpan(statement), message + advice, {
      related,
    });
  }
};
