/** The mistakes that the emulator reports and a real chip would pass over in silence, with a title for each. */
export const NOTICE_TITLES = {
  'stack-overflow': 'Stack overflow',
  'watchdog-reset': 'Watchdog reset',
  'illegal-opcode': 'Illegal opcode',
  'stack-underflow': 'Return on an empty stack',
  'unwritten-read': 'Read of RAM that was never written',
  'write-only': 'Read of a write-only register',
  'read-only': 'Write to a read-only address',
  'missing-address': 'Access to an address that the device lacks',
  unselected: 'Window or bank used before it is selected',
  'unprogrammed-rom': 'Running into unprogrammed ROM',
  'peripheral-misuse': 'Misuse of a peripheral',
  'timer-counts-pin': 'Timer that counts a pin which nothing drives',
  'pin-conflict': 'Two outputs on one wire',
  'eeprom-spoilt': 'Power cut during an EEPROM write',
  'not-modelled': 'Access to a peripheral that is not modelled, or unconfirmed',
} as const;

export type NoticeKind = keyof typeof NOTICE_TITLES;

/** The codes of all that a run warns of. */
export type WarningCode = NoticeKind | 'assertion';

export const WARNING_CODES = [...Object.keys(NOTICE_TITLES), 'assertion'] as readonly WarningCode[];

/** Which warnings a run has given since power-on. It is in each snapshot. */
export class WarningRecord {
  readonly state = { mask: 0 };

  add(code: WarningCode): void {
    this.state.mask |= 1 << WARNING_CODES.indexOf(code);
  }

  has(code: WarningCode): boolean {
    return (this.state.mask & (1 << WARNING_CODES.indexOf(code))) !== 0;
  }
}

export interface Notice {
  readonly kind: NoticeKind;
  /** The physical address of the instruction. */
  readonly address: number;
  /**
   * Notices with the same subject are reported once, wherever they arise. Without a subject, each address is reported
   * once.
   */
  readonly subject: string | undefined;
  /** Builds the message. It is a function because most notices are repeats, whose message is never needed. */
  readonly describe: () => string;
}

/** Reports a notice. Without `address`, it is reported at the current instruction. */
export type Notify = (kind: NoticeKind, describe: () => string, subject?: string, address?: number) => void;

/** Lets each notice through once. */
export class NoticeFilter {
  private readonly seen = new Map<NoticeKind, Set<string | number>>();

  isNew({ kind, address, subject }: Notice): boolean {
    const places = this.seen.get(kind) ?? new Set();
    if (places.has(subject ?? address)) return false;
    this.seen.set(kind, places.add(subject ?? address));
    return true;
  }
}
