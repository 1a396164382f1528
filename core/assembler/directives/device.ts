import { deviceNote, findDevice, unknownDeviceMessage } from '../../devices/catalog';
import { MAX_ROM_SIZE } from '../../isa/memory-map';
import { type DirectiveHandler, layoutValue, onlyOperand, operandText } from './handler';

export const vers: DirectiveHandler = (context, statement, directive) => {
  const at = onlyOperand(context, statement, directive);
  if (!at) return;
  const name = operandText(statement);
  const device = findDevice(name);
  const { report, declared } = context;
  if (!device) {
    // For a device that is not in the table, the user can choose a similar one from outside, so that is not an error.
    if (!context.options.device) report.add('unknown-device', statement, at, unknownDeviceMessage(name));
  } else if (!declared) {
    context.declared = { device, at };
    context.chooseDevice();
    const note = deviceNote(name);
    if (note) report.add('device-note', statement, at, note);
  } else if (declared.device !== device) {
    const related = [{ span: declared.at, message: 'chosen here' }];
    report.add('device-note', statement, at, `The device stays the ${declared.device.name}: the first .vers counts.`, {
      related,
      severity: 'warning',
    });
  }
};

export const romSize: DirectiveHandler = (context, statement, directive) => {
  const max = MAX_ROM_SIZE / 1024;
  const kilobytes = layoutValue(context, statement, directive, {
    min: 1,
    max,
    expected: `a ROM size in K (1 to ${max})`,
  });
  if (kilobytes === undefined) return;
  context.romSize = kilobytes * 1024;
  context.chooseDevice();
};
