import type { AssembleOptions } from '../../core/assembler/assembly';
import { readChoice, readClock, readDefines, readDevice, readInteger, readPaths } from '../../core/assembler/options';
import type { SeverityOverrides } from '../../core/diagnostics/policy';
import { messageOf } from '../../core/text/input-error';
import { DEFAULT_CLOCK_HZ } from '../../core/text/quantities';

export interface InlayHintSettings {
  readonly address: boolean;
  readonly bytes: boolean;
  readonly cycles: boolean;
  readonly calls: boolean;
  readonly loops: boolean;
  readonly reach: 'off' | 'tight' | 'all';
}

/** Include paths are as the user wrote them. */
export interface Settings extends AssembleOptions {
  readonly clock: number;
  readonly diagnostics: SeverityOverrides;
  readonly codeLens: boolean;
  readonly inlayHints: InlayHintSettings;
}

export function member(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[key] : undefined;
}

function readOverrides(value: unknown): SeverityOverrides {
  const severityOf = (text: unknown): SeverityOverrides[string] =>
    readChoice(text === 'information' ? 'info' : text, ['error', 'warning', 'info', 'hint', 'off']);
  return Object.fromEntries(Object.entries(value as object).map(([code, severity]) => [code, severityOf(severity)]));
}

/** A setting that is wrong is named in `problems`, and has its default. */
export function readSettings(section: unknown): { settings: Settings; problems: string[] } {
  const problems: string[] = [];
  const read = <T>(name: string, parse: (value: unknown) => T): T | undefined => {
    const value = name.split('.').reduce(member, section);
    try {
      // An empty list counts as not set, since Lua clients such as Neovim send an empty table as a list.
      return value === undefined || value === null || value === '' || (Array.isArray(value) && value.length === 0)
        ? undefined
        : parse(value);
    } catch (error) {
      problems.push(`The setting st6.${name} is ignored. ${messageOf(error)}`);
      return undefined;
    }
  };
  const flag = (name: string): boolean | undefined => read(name, (value) => readChoice(value, [true, false]));
  const settings: Settings = {
    defaultDevice: read('device', readDevice),
    includePaths: read('includePaths', readPaths),
    defines: read('defines', readDefines),
    jumpMargin: read('jumpMargin', (value) => readInteger(value, 0)),
    clock: read('clock', readClock) ?? DEFAULT_CLOCK_HZ,
    diagnostics: read('diagnostics', readOverrides) ?? {},
    codeLens: flag('codeLens') ?? true,
    inlayHints: {
      address: flag('inlayHints.address') ?? false,
      bytes: flag('inlayHints.bytes') ?? false,
      cycles: flag('inlayHints.cycles') ?? false,
      calls: flag('inlayHints.calls') ?? true,
      loops: flag('inlayHints.loops') ?? false,
      reach: read('inlayHints.reach', (value) => readChoice(value, ['off', 'tight', 'all'])) ?? 'tight',
    },
  };
  return { settings, problems };
}
