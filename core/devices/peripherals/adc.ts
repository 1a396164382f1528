// The A/D converter, as in ST's datasheet of the ST6210/15/20/25.
import { SUPPLY_VOLTS } from '../signals';
import type { AdcSpec, BitField, HardwareEvent } from '../device';
import { enable, event, flag, type PeripheralDescription, registersOf } from './description';

export const [EAI, EOC, STA, PDS, OSCOFF] = [0x80, 0x40, 0x20, 0x10, 0x04];
export const ADC_STEPS = 256;

/** What a conversion of that voltage gives. */
export const adcReading = (volts: number): number => Math.min(0xff, Math.floor((volts * ADC_STEPS) / SUPPLY_VOLTS));

export const CLOCKS_PER_CONVERSION = 560;

export const startsConversion = (value: number): boolean => (value & (STA | PDS)) === (STA | PDS);

/** STA reads as 0, and only the start of a conversion clears EOC. */
export function writeAdcControl(value: number, old: number): number {
  return (value & ~(EOC | STA)) | (startsConversion(value) ? 0 : old & EOC);
}

export function oscoffField(bit: number): BitField {
  return flag(bit, 'OSCOFF', 'Main oscillator; the emulator keeps it running', 'on', 'off');
}

const ADCR_FIELDS = [
  enable(7, 'EAI', 'Interrupt at the end of a conversion'),
  event(6, 'EOC', 'Conversion finished (read-only)'),
  flag(5, 'STA', 'Start a conversion (reads 0)', 'no', 'start'),
  enable(4, 'PDS', 'Converter power'),
];

export function describeAdc({ adr, adcr, interrupt }: AdcSpec, hasOscoff: boolean): PeripheralDescription {
  const fields = hasOscoff ? [...ADCR_FIELDS, oscoffField(2)] : ADCR_FIELDS;
  const conversion: HardwareEvent = {
    flag: { name: 'EOC', register: adcr, mask: EOC },
    registers: [adcr],
    longestWait: () => CLOCKS_PER_CONVERSION,
    shortestPeriod: () => CLOCKS_PER_CONVERSION,
    job: {
      starts: (_, value) => startsConversion(value),
      startClearsFlag: true,
      cancels: (_, value) => !(value & PDS),
    },
  };
  return {
    registers: registersOf(
      'ADC',
      ['ADR', adr, 'ADC result', { access: 'read-only' }],
      ['ADCR', adcr, 'ADC control', { reset: EOC, fields, readBack: { afterWrite: writeAdcControl, rises: EOC } }],
    ),
    sources: [{ name: 'ADC', interrupt, enable: { register: adcr, mask: EAI }, event: conversion }],
  };
}
