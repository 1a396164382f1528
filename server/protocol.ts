// Requests and notifications beyond LSP. The client imports this file, so it holds nothing but names and types.

import type { Chart } from '../core/charts/chart';

export interface LineRange {
  readonly first: number;
  readonly last: number;
}

export interface TestItemInfo {
  readonly name: string;
  readonly uri: string;
  readonly line: number;
}

export interface ProgramId {
  readonly rootUri: string;
  /** The name of the program's entry in st6.json. */
  readonly name?: string;
}

export interface ProgramInfo extends ProgramId {
  readonly fileUris: readonly string[];
  /** The programs that the document may belong to. */
  readonly choices: readonly ProgramId[];
  readonly device: string;
  /** The device in st6.json, or else the operand of `.vers`. */
  readonly deviceAt?: { readonly uri: string; readonly line: number; readonly start: number; readonly end: number };
  readonly rom: { readonly used: number; readonly size: number };
  readonly hasErrors: boolean;
  /** The source is meant for another processor. */
  readonly foreign: boolean;
  /** Lines of the document that are not assembled. */
  readonly skipped: readonly LineRange[];
}

export interface SelectionCost {
  readonly instructions: number;
  readonly bytes: number;
  readonly cycles: number;
  readonly time: string;
  /** The selection holds a branch, jump, call or sleep, so running it may take a different time. */
  readonly branches: boolean;
}

/** The routine at a line, or the one of that name. Where there is none, the program's calls are drawn. */
export interface ChartRequest {
  readonly uri: string;
  readonly line?: number;
  readonly routine?: string;
}

export interface LanguageRequests {
  /** The chart's files are URIs. */
  'st6/flowChart': [params: ChartRequest, result: Chart];
  'st6/program': [params: { uri: string }, result: ProgramInfo | null];
  'st6/selection': [params: { uri: string; lines: readonly LineRange[] }, result: SelectionCost | null];
  /** The likely code page of an old file. The detector is large, so only the server has it. */
  'st6/codePage': [params: { base64: string }, result: string];
  'st6/isIncluded': [params: { uri: string }, result: boolean];
  'st6/tests': [params: Record<string, never>, result: (ProgramId & { tests: TestItemInfo[] })[]];
  /**
   * Sets the programs that the user picked, the latest first. `initializationOptions` may hold them too, as
   * `chosenPrograms`.
   */
  'st6/choosePrograms': [params: { programs: readonly ProgramId[] }, result: null];
}

/** Sent after diagnostics, to a client that declares `experimental.st6`. */
export const PROGRAMS_CHANGED = 'st6/programsChanged';
