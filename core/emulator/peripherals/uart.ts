import type { UartSpec } from '../../devices/device';
import {
  hasKnownRate,
  NINTH,
  RXRDY,
  TXMT,
  UART_FRAME,
  uartBitClocks,
  uartRequests,
  writeUartControl,
} from '../../devices/peripherals/uart';
import { storeInCell } from '../cells';
import { requestLine, type RequestLine } from '../requests';
import type { Alarm } from '../scheduler';
import { type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

/** The receiver samples each bit at its third, fourth and fifth eighth, and takes the majority. */
const [SAMPLES_PER_BIT, FIRST_SAMPLE, LAST_SAMPLE] = [8, 3, 5];

const IDLE = {
  activity: 'idle' as 'idle' | 'sending' | 'receiving',
  /** The rate that the frame began with. */
  bitClocks: 0,
  /** The frame's levels, with the start bit lowest, and which of them is on the line. */
  frame: 0,
  bit: 0,
  /** The receiver's next sample within the bit, and how many were high so far. */
  sample: 0,
  votes: 0,
  nextAt: Infinity,
};

export class Uart implements Peripheral {
  readonly state = { data: 0, control: 0, inputHigh: true, ...IDLE };
  readonly registers: RegisterHandlers;
  private readonly outputPin: number | undefined;
  private readonly alarm: Alarm;
  private readonly request: RequestLine;

  constructor(
    private readonly record: UartSpec,
    private readonly wiring: Wiring,
  ) {
    const inputPin = wiring.pinNumber(record.inputPin);
    this.outputPin = wiring.pinNumber(record.outputPin);
    this.alarm = wiring.scheduler.addAlarm(this);
    this.request = requestLine(record.interrupt);
    if (inputPin !== undefined) wiring.pins.listen(inputPin, () => this.inputChanged(wiring.pins.isHigh(inputPin)));
    this.registers = [
      [
        record.uartdr,
        steady(
          () => this.state.data,
          (value) => this.send(value),
        ),
      ],
      [
        record.uartcr,
        steady(
          () => this.state.control,
          (value) => this.writeControl(value),
        ),
      ],
    ];
  }

  /** The state of the transfer in words, for the debugger: `sending data bit 3`. */
  get progress(): string {
    const { activity, bit } = this.state;
    return activity === 'idle' ? activity : `${activity} ${UART_FRAME[bit]}`;
  }

  reset(): void {
    Object.assign(this.state, { data: 0, control: 0 }, IDLE);
    this.drivePin();
    this.publish();
  }

  advance(): void {
    if (this.wiring.timebase.now < this.state.nextAt) return;
    if (this.state.activity === 'sending') this.sendNextBit();
    else this.takeSample();
    this.publish();
  }

  publish(): void {
    const { cells, requests, scheduler, timebase } = this.wiring;
    const { data, control, nextAt } = this.state;
    storeInCell(cells, this.record.uartdr, data);
    storeInCell(cells, this.record.uartcr, control);
    requests.set(this.request, uartRequests(control));
    scheduler.set(this.alarm, timebase.clockAtNow(nextAt));
  }

  private waitEighths(count: number): void {
    this.state.nextAt = this.wiring.timebase.now + (count * this.state.bitClocks) / SAMPLES_PER_BIT;
  }

  private startFrame(activity: 'sending' | 'receiving', frame: number): void {
    const bitClocks = uartBitClocks(this.state.control);
    Object.assign(this.state, IDLE, { activity, frame, bitClocks });
  }

  private writeControl(value: number): void {
    const { state } = this;
    state.control = writeUartControl(value, state.control);
    if (!hasKnownRate(value)) this.misuse('BR = 7 is no known baud rate. The emulator uses that of BR = 6.');
    this.publish();
  }

  private send(data: number): void {
    const { state } = this;
    if (state.activity === 'sending')
      this.misuse('This write cuts off the byte that the UART is sending. Wait until TXMT is set.');
    state.data = data;
    state.control &= ~TXMT;
    this.startFrame('sending', (data << 1) | ((state.control & NINTH) << 9) | (1 << 10));
    this.waitEighths(SAMPLES_PER_BIT);
    this.drivePin();
    this.publish();
  }

  private sendNextBit(): void {
    const { state } = this;
    if (++state.bit < UART_FRAME.length) this.waitEighths(SAMPLES_PER_BIT);
    else Object.assign(state, IDLE, { control: state.control | TXMT });
    this.drivePin();
  }

  private drivePin(): void {
    const { activity, frame, bit } = this.state;
    this.wiring.pins.lend(this.outputPin, activity === 'sending' ? (frame >> bit) & 1 : undefined);
  }

  private inputChanged(high: boolean): void {
    const { state } = this;
    const fell = state.inputHigh && !high;
    state.inputHigh = high;
    if (!fell || state.activity !== 'idle' || this.wiring.timebase.state.stopped) return;
    this.startFrame('receiving', 0);
    state.sample = FIRST_SAMPLE;
    this.waitEighths(FIRST_SAMPLE);
    this.publish();
  }

  private takeSample(): void {
    const { state } = this;
    if (state.inputHigh) state.votes++;
    if (state.sample++ < LAST_SAMPLE) return this.waitEighths(1);
    const high = state.votes >= 2;
    // A start bit that does not last was a glitch.
    if (state.bit === 0 && high) return void Object.assign(state, IDLE);
    if (high) state.frame |= 1 << state.bit;
    if (++state.bit === UART_FRAME.length) return this.deliver();
    state.sample = FIRST_SAMPLE;
    state.votes = 0;
    this.waitEighths(SAMPLES_PER_BIT - LAST_SAMPLE + FIRST_SAMPLE);
  }

  private deliver(): void {
    const { state } = this;
    state.data = (state.frame >> 1) & 0xff;
    state.control = (state.control & ~NINTH) | ((state.frame >> 9) & NINTH) | RXRDY;
    Object.assign(state, IDLE);
  }

  private misuse(message: string): void {
    this.wiring.notify('peripheral-misuse', () => message);
  }
}
