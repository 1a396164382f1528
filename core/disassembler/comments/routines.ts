import { C, callGraph, cyclesTime, describeCycles, type Routine, routinesOf, Z } from '../../analysis';
import { hex } from '../../text/numbers';
import { dataName, type OperandWriter } from '../operands';
import { addTo } from '../multimap';
import { interruptSourcesOf } from '../recovery/labels';
import type { Recovery } from '../recovery/recover';
import { commentLines, listOf } from './wrap';

const MOST_USERS = 12;
/** A pointer that can hold more addresses than this names no variable. */
const MOST_POINTED_AT = 32;

/** What a listing says of its routines: their headers, the times of delays, and who uses each variable. */
export class RoutineComments {
  private readonly routines: ReadonlyMap<number, Routine>;
  private readonly entrants = new Map<string, Set<string>>();

  constructor(
    private readonly recovery: Recovery,
    private readonly hertz: number,
  ) {
    const { survey } = recovery.code;
    const routines = routinesOf(survey, (address) => recovery.labels.get(address) ?? hex(address, 3));
    this.routines = new Map(routines.map((routine) => [routine.address, routine]));
    for (const { caller, callee, sites } of callGraph(survey, routines))
      for (const site of sites) {
        const targets = this.calleesAt(site);
        if (targets.length === 0) addTo(this.entrants, `jump ${callee.address}`, caller.name);
        for (const target of targets) addTo(this.entrants, `call ${target}`, caller.name);
      }
  }

  /** The lines above the routine that starts here, if one does. */
  headerAt(address: number): string[] {
    const routine = this.routines.get(address);
    if (!routine || !this.recovery.labels.has(address)) return [];
    const { findings } = this.recovery.code;
    const [figures, signature] = [
      findings.figuresOf(routine),
      routine.kind === 'reset' ? undefined : findings.signatureOf(routine),
    ];
    const time = figures ? describeCycles(figures.cycles, this.hertz, (place) => hex(place, 3)) : 'not known';
    const changes = signature && [
      ...this.namesOf(signature.changes),
      ...(signature.changesEeprom ? ['EEPROM'] : []),
      ...(signature.changesAnything ? ['any byte'] : []),
    ];
    const sentences = [
      this.entrancesOf(routine),
      ...(signature && changes
        ? [
            `Takes: ${listOf(this.namesOf(signature.inputs)) || 'nothing'}.`,
            `Changes: ${listOf(changes) || 'nothing'}.`,
          ]
        : []),
      ...(routine.kind === 'reset'
        ? []
        : [`${routine.name.startsWith('delay') ? 'A pure delay of' : 'Time:'} ${time}.`]),
    ];
    return [`; ${'-'.repeat(70)}`, ...sentences.flatMap(commentLines)];
  }

  /** For a call of a delay. */
  waitAt(address: number): string | undefined {
    const { code, labels } = this.recovery;
    const callsDelay = this.calleesAt(address).some((callee) => labels.get(callee)?.startsWith('delay'));
    const time = callsDelay ? code.findings.callTime(address) : undefined;
    if (!time || time.most === Infinity) return undefined;
    return `waits ${[...new Set([time.least, time.most].map((cycles) => cyclesTime(cycles, this.hertz)))].join(' - ')}`;
  }

  /** For each variable's name, the routines that write it and those that read it. */
  variableUses(operands: OperandWriter): (name: string) => string {
    const { survey, findings } = this.recovery.code;
    const [writers, readers] = [new Map<string, Set<string>>(), new Map<string, Set<string>>()];
    for (const { entry, name: user } of this.routines.values()) {
      const isAnother = ({ address }: { address: number }): boolean =>
        address !== entry.address && this.routines.has(address);
      for (const node of survey.bodyOf([entry], isAnother)) {
        const { form, data } = node.instruction;
        const places = isAnother(node)
          ? []
          : form.mode === 'indirect'
            ? findings.valuesAt(node.address, 'address')
            : data === undefined
              ? []
              : [data];
        const variables =
          places.length > MOST_POINTED_AT
            ? []
            : places.filter((place) => ['ram', 'bank'].includes(findings.layout.kinds[place]));
        for (const name of variables.map((place) => operands.variableAt(node.address, place))) {
          if (form.access !== 'read') addTo(writers, name, user);
          if (form.access !== 'write') addTo(readers, name, user);
        }
      }
    }
    const said = (verb: string, users: Set<string> | undefined): string =>
      users ? `${verb} by ${listOf(users, MOST_USERS)}` : `not ${verb} by name`;
    return (name) => `${said('written', writers.get(name))}; ${said('read', readers.get(name))}`;
  }

  private calleesAt(address: number): number[] {
    const { survey, slicer } = this.recovery.code;
    return slicer.flow.nodesAt(address).flatMap((node) => survey.callees(node).map((callee) => callee.address));
  }

  private entrancesOf({ kind, address }: Routine): string {
    const { code } = this.recovery;
    const callers = this.entrants.get(`call ${address}`);
    const jumpers = [...(this.entrants.get(`jump ${address}`) ?? [])].filter((name) => !callers?.has(name));
    const vectors = kind === 'handler' ? code.survey.vectors.filter(({ start }) => start?.address === address) : [];
    return [
      kind === 'reset' && 'Runs after reset.',
      ...vectors.map(
        ({ number }) =>
          `Handles interrupt #${number}: ${interruptSourcesOf(code)[number].join(', ') || 'no known source'}.`,
      ),
      callers && `Called by ${listOf(callers)}.`,
      kind === 'test' && !callers && 'No path from a vector leads here.',
      jumpers.length > 0 && `Entered without a call from ${listOf(jumpers)}.`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  private namesOf(cells: readonly number[]): string[] {
    const { layout } = this.recovery.code.findings;
    return cells.map((cell) =>
      cell === Z
        ? 'Z'
        : cell === C
          ? 'C'
          : dataName(layout.device, layout.addressOf(cell), layout.bankOf(cell)?.select),
    );
  }
}
