import type { PartType } from './part';
import { button } from './parts/button';
import { hd44780 } from './parts/hd44780';
import { i2cEeprom } from './parts/i2c-eeprom';
import { keypad } from './parts/keypad';
import { lag } from './parts/lag';
import { led } from './parts/led';
import { potentiometer } from './parts/potentiometer';
import { pull } from './parts/pull';
import { pulses } from './parts/pulses';
import { serial } from './parts/serial';
import { sevenSegment } from './parts/seven-segment';
import { shiftRegister } from './parts/shift-register';
import { triac } from './parts/triac';

export const PART_TYPES: readonly PartType[] = [
  led,
  button,
  pull,
  potentiometer,
  pulses,
  sevenSegment,
  hd44780,
  keypad,
  serial,
  i2cEeprom,
  shiftRegister,
  lag,
  triac,
];
