import { createHash } from 'node:crypto';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Statement } from '../../core/assembler/assembly';
import { type SourceMap, statementSpan } from '../../core/assembler/source-map';
import { type LineMapping, mapLines, SAME_LINES } from '../../core/editing/line-mapping';
import { fileName } from '../../core/text/source-file';
import { type FileNames, namedFile } from '../../platform/file-names';
import { readSource } from '../../platform/read-file';
import type { Client, OutputPlace } from '../client';

/** The program's files as the client knows them. A file that changed or went away is served as it was built. */
export class Sources {
  private readonly files: readonly string[];
  private readonly reportedStale = new Set<string>();
  private readonly mappings = new Map<string, { readonly text: string; readonly lines: LineMapping }>();
  private readonly chains = new Map<number, readonly Statement[]>();

  constructor(
    readonly map: SourceMap,
    private readonly generated: boolean,
    private readonly client: Client,
    private readonly names: FileNames,
  ) {
    this.files = [...map.assembly.files.keys()];
  }

  /** The program's file that the client means, in whatever letter case. */
  fileOf({ path: clientPath, sourceReference }: DebugProtocol.Source): string | undefined {
    const file = sourceReference
      ? this.files.find((known) => this.referenceOf(known) === sourceReference)
      : clientPath && namedFile(this.client.toPath(clientPath));
    return this.files.find((known) => known === file);
  }

  builtText(file: string): string {
    return this.map.assembly.files.get(file)?.text ?? '';
  }

  linesOf(source: DebugProtocol.Source, file: string): LineMapping {
    const current = source.sourceReference ? undefined : this.currentText(file);
    if (current === undefined || current === this.builtText(file)) return SAME_LINES;
    const known = this.mappings.get(file);
    const lines = known?.text === current ? known.lines : mapLines(this.builtText(file), current);
    this.mappings.set(file, { text: current, lines });
    return lines;
  }

  sourceOf(file: string): DebugProtocol.Source {
    const name = fileName(this.names.spellingOf(file));
    if (this.generated) return { name, path: name, sourceReference: this.referenceOf(file), origin: 'disassembly' };
    const current = this.currentText(file);
    if (current === this.builtText(file))
      return {
        name,
        path: this.client.fromPath(this.names.spellingOf(file)),
      };
    if (!this.reportedStale.has(file))
      this.client.print(
        `${name} ${current === undefined ? 'is gone' : 'has changed'} since the build, so it is shown as it was built. Restart to build again.`,
      );
    this.reportedStale.add(file);
    return { name, path: name, sourceReference: this.referenceOf(file), origin: 'as it was built' };
  }

  placeOf(statement: Statement | undefined): OutputPlace {
    const { firstLine, firstColumn } = this.client;
    return statement
      ? {
          source: this.sourceOf(statement.file),
          line: statement.line + firstLine,
          column: statementSpan(statement).start + firstColumn,
        }
      : {};
  }

  /** The macro calls that lead to an address, outermost first, then its own statement. Empty where there is none. */
  chainAt(address: number): readonly Statement[] {
    const known = this.chains.get(address);
    if (known) return known;
    const chain: Statement[] = [];
    for (let statement = this.map.statementAt(address); statement; statement = this.map.callOf(statement))
      chain.unshift(statement);
    this.chains.set(address, chain);
    return chain;
  }

  /**
   * The source reference is a hash of the text, so that one from an earlier build never refers to different lines in
   * this one.
   */
  private referenceOf(file: string): number {
    return 1 + (createHash('sha256').update(file).update(this.builtText(file)).digest().readUInt32BE() >>> 2);
  }

  private currentText(file: string): string | undefined {
    const current = this.generated ? undefined : readSource(file);
    return current && 'text' in current ? current.text : undefined;
  }
}
