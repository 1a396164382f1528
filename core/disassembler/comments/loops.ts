import { cyclesTime, type Findings } from '../../analysis';
import { CLOCKS_PER_CYCLE } from '../../isa/form';

const BAUD_RATES = [110, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400];
/** About what a receiver of ten bits puts up with. */
const BAUD_TOLERANCE = 0.04;
/** The bits of a frame, with or without those that start and stop it. */
const [FEWEST_BITS, MOST_BITS] = [7, 12];
/** A turn whose time varies by more than this is not timed on purpose. */
const MOST_JITTER = 1.1;

/** By its first line, the time of a turn of each loop that works a port at a steady pace, as a serial line needs. */
export function loopTimes({ loops, reachable, layout }: Findings, hertz: number): Map<number, string> {
  const times = new Map<number, string>();
  const ports = layout.device.ports.map(({ dr }) => dr);
  for (const { firstLine, copies, turnTime, turns } of loops) {
    if (!turnTime || turnTime.most > turnTime.least * MOST_JITTER) continue;
    const body = reachable.withCallees(copies[0].positions.keys());
    if (!body.some(({ instruction: { data = -1 } }) => ports.includes(data))) continue;
    const { least, most } = turnTime;
    const rate = hertz / CLOCKS_PER_CYCLE / ((least + most) / 2);
    const isFrame = turns !== undefined && turns.least >= FEWEST_BITS && turns.most <= MOST_BITS;
    const baud = isFrame ? BAUD_RATES.find((usual) => Math.abs(rate / usual - 1) <= BAUD_TOLERANCE) : undefined;
    const time = [...new Set([least, most].map((cycles) => cyclesTime(cycles, hertz)))].join(' - ');
    times.set(firstLine, `a turn takes ${time}${baud ? `, about a bit at ${baud} baud` : ''}`);
  }
  return times;
}
