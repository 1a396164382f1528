import type { Assembly } from '../assembler/assembly';
import type { SourceMap } from '../assembler/source-map';
import { type Program, programFromAssembly } from '../program/program';
import { hex } from '../text/numbers';
import { type Annotations, readAnnotations } from '../expressions/annotations';
import { type Components, stronglyConnected } from './flow/components';
import { CycleCounts } from './flow/cycles';
import { CallDepths } from './flow/depth';
import { type Entries, exploreEntries } from './flow/entries';
import { FlowGraph, type FlowNode } from './flow/graph';
import { OpenDepths } from './flow/open-depth';
import { sourceCode } from './flow/source-code';
import { writesRegistersIndirectly } from './pointer-writes';
import { findReentry, type Reentry } from './reentry';
import { type EnabledSource, enabledSources, possibleInterrupts, RegisterWrites } from './register-writes';
import { type StackUsage, worstStackUsage } from './stack-usage';

/** All that can be known of a program without running it. The flow graph is built once, here. */
export class Analysis {
  readonly program: Program;
  readonly map: SourceMap;
  readonly annotations: Annotations;
  readonly nodes: readonly FlowNode[];
  readonly entries: Entries;
  /** The entry of each firmware test that has code. */
  readonly testEntries: readonly FlowNode[];
  readonly depths: CallDepths;
  readonly writes: RegisterWrites;
  readonly enabledSources: readonly EnabledSource[];
  readonly stack: StackUsage;
  readonly reentry: Reentry | undefined;
  private readonly components: Components;
  private readonly graph: FlowGraph;
  private cycleCounts: CycleCounts | undefined;

  constructor(readonly assembly: Assembly) {
    const program = programFromAssembly(assembly);
    this.program = program;
    this.map = program.source;
    this.annotations = readAnnotations(this.map);
    const graph = (this.graph = new FlowGraph(sourceCode(this.map)));
    this.entries = exploreEntries(graph, program.entry, assembly.device.core.hasNmi);
    this.testEntries = this.annotations.tests.flatMap(({ address }) => graph.explore(address, 'routine', 0) ?? []);
    this.nodes = graph.nodes;
    this.components = stronglyConnected(this.nodes);
    this.depths = new CallDepths(this.components);
    this.writes = new RegisterWrites(
      assembly.statements,
      (address) => this.nodesAt(address),
      writesRegistersIndirectly(this.nodes),
    );
    this.enabledSources = enabledSources(assembly.device, this.writes);
    const switchedOn = {
      certain: this.enabledSources.map(({ interrupt }) => interrupt),
      possible: possibleInterrupts(assembly.device, this.writes),
    };
    const open = new OpenDepths(this.components, this.depths);
    this.stack = worstStackUsage(this.nodes, this.entries, this.depths, open, switchedOn);
    this.reentry = findReentry(this.entries);
  }

  /** No diagnostic needs these, so they are worked out on demand. */
  get cycles(): CycleCounts {
    return (this.cycleCounts ??= new CycleCounts(this.components));
  }

  /** Somewhere PRPR is not known, and a jump was taken to lead to its label's page. */
  get guessesPage(): boolean {
    return this.nodes.some((node) => node.guessesPage);
  }

  /** Empty for an address that never runs. */
  nodesAt(address: number): readonly FlowNode[] {
    return this.graph.nodesAt(address);
  }

  nameAt(address: number): string {
    return this.map.labelAt(address)?.name ?? hex(address, 3);
  }
}
