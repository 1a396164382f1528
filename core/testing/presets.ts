import type { Machine } from '../emulator/machine';
import type { Preset } from '../expressions/annotations';
import type { Scope } from '../expressions/scope';
import { compileWatch } from '../expressions/watch';
import { InputError } from '../text/input-error';
import { assignWatch, type Editable } from './assign';

/**
 * Has the machine carry out each `@set` before its instruction. `failed` is called for any that cannot be carried out.
 */
export function installPresets(
  machine: Machine,
  presets: readonly Preset[],
  scope: Scope,
  failed: (preset: Preset, message: string) => void,
): void {
  for (const preset of presets) {
    const { address, statement, target, value } = preset;
    const editable: Editable = {
      machine,
      scope: { ...scope, statement },
      edit: (change) => change(),
      drive: (pin, volts) => machine.pins.drive(pin, volts),
      jump: (to) => machine.control.jumpTo(to),
    };
    const watch = compileWatch(target, editable.scope);
    const earlier = machine.patches.get(address);
    machine.patches.set(address, () => {
      earlier?.();
      try {
        assignWatch(editable, watch, value);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failed(preset, `@set failed: ${error.message}`);
      }
    });
  }
}
