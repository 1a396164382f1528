import { INTERRUPT_ENTRY_CYCLES } from '../../devices/peripherals/interrupts';
import { UART_HALF_DUPLEX } from '../../devices/peripherals/uart';
import { WATCHDOG_UNCONFIRMED } from '../../devices/peripherals/watchdog';
import { formatDuration } from '../../text/quantities';
import { describeCount } from '../timing';
import { loopName } from './doubts';
import type { Evidence } from './evidence';
import type { WatchdogProof } from './watchdog';

/** Something that the figures take on trust. */
export interface Assumption {
  readonly text: string;
  /** Of the instruction, where it has a place. Physical. */
  readonly address?: number;
}

const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}`;

function claimsOf(evidence: Evidence): Assumption[] {
  const { loops, rates, labelAt } = evidence;
  const ofLoops = [...new Set(loops.flatMap(({ claim }) => claim ?? []))].map((claim) => {
    const bound = claim.seconds ? `at most ${formatDuration(claim.seconds.most)}` : describeCount(claim, 'turn');
    return {
      text: sentence(`${loopName(evidence, claim.address)} takes ${bound}, as its @loop says`),
      address: claim.address,
    };
  });
  const ofRates = [...new Set(rates.map(({ claim }) => claim))].map(({ address, seconds }) => ({
    text: `The interrupt of ${labelAt(address) ?? 'this handler'} comes at most every ${formatDuration(seconds)}, as its @every says`,
    address,
  }));
  return [...ofLoops, ...ofRates];
}

export function assumptionsOf(evidence: Evidence, watchdog: WatchdogProof): Assumption[] {
  const { vectors, handlers, semantics } = evidence.interpreter;
  const hasFigure = watchdog.longestCycles !== undefined;
  const waitsForUart = semantics.waits.forTransmitter.size > 0;
  const events = [...semantics.waits.reliedOn, ...(hasFigure ? watchdog.reliedOn : [])];
  const unconfirmed = [
    ...events.map((event) => event.unconfirmed),
    waitsForUart && UART_HALF_DUPLEX,
    hasFigure && WATCHDOG_UNCONFIRMED,
    (waitsForUart || (hasFigure && handlers.size > 0)) &&
      `Entering an interrupt takes ${INTERRUPT_ENTRY_CYCLES} cycles`,
  ].flatMap((text) => (text ? `${text} (unconfirmed)` : []));
  const isTied = semantics.layout.device.core.hasNmi && vectors[0].kind !== 'handler';
  const bySoftware = hasFigure && !watchdog.countsFromReset;
  return [
    ...claimsOf(evidence),
    ...(isTied
      ? [
          {
            text: 'The NMI pin is tied high, since it has no handler; an edge there would take one more stack level',
            address: vectors[0].slot?.address,
          },
        ]
      : []),
    ...(bySoftware
      ? [{ text: 'The watchdog has the software option, so the time before its first feed does not count' }]
      : []),
    ...[...new Set(unconfirmed)].map((text) => ({ text })),
  ];
}
