import type { NoticeKind } from '../../core/emulator/notices';

/** There are few filters, because editors list them all above the user's own breakpoints. */
export const EXCEPTION_FILTERS = [
  { filter: 'stack-overflow', label: 'Stack overflow', default: true },
  { filter: 'watchdog-reset', label: 'Watchdog reset', default: true },
  { filter: 'illegal-opcode', label: 'Illegal opcode', default: true },
  { filter: 'assertion', label: 'Failed @assert', default: true },
  {
    filter: 'runaway',
    label: 'Runaway code',
    default: false,
    description: 'A return on an empty stack, or running into unprogrammed ROM',
  },
  { filter: 'unwritten-read', label: 'Read of unwritten RAM', default: false },
  {
    filter: 'bad-access',
    label: 'Bad access',
    default: false,
    description:
      'A write-only, read-only, missing, unselected or unmodelled address, misuse of a peripheral or a part, two outputs on one wire, or a power cut during an EEPROM write',
  },
  { filter: 'interrupt', label: 'Interrupt entry', default: false },
] as const;

export type ExceptionFilter = (typeof EXCEPTION_FILTERS)[number]['filter'];

export const FILTER_OF_NOTICE: Readonly<Record<NoticeKind, ExceptionFilter>> = {
  'stack-overflow': 'stack-overflow',
  'watchdog-reset': 'watchdog-reset',
  'illegal-opcode': 'illegal-opcode',
  'stack-underflow': 'runaway',
  'unprogrammed-rom': 'runaway',
  'unwritten-read': 'unwritten-read',
  'write-only': 'bad-access',
  'read-only': 'bad-access',
  'missing-address': 'bad-access',
  unselected: 'bad-access',
  'peripheral-misuse': 'bad-access',
  'timer-counts-pin': 'bad-access',
  'pin-conflict': 'bad-access',
  'eeprom-spoilt': 'bad-access',
  'not-modelled': 'bad-access',
};
