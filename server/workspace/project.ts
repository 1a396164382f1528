import { Analysis, quickDiagnostics, type Routine } from '../../core/analysis';
import { assemble } from '../../core/assembler/assemble';
import type { Assembly } from '../../core/assembler/assembly';
import type { LineCache } from '../../core/assembler/parse/line-cache';
import { carryOver } from '../../core/diagnostics/carry';
import { type Diagnostic, hasErrors } from '../../core/diagnostics/diagnostic';
import { applyOverrides } from '../../core/diagnostics/policy';
import { type FileReader, lineKey } from '../../core/text/source-file';
import type { FullConfiguration } from '../../platform/configuration';
import type { ListedProgram } from '../../platform/project-file';
import { Occurrences } from './occurrences';
import type { Settings } from './settings';
import { BackgroundAnalysis } from './background-analysis';

/** The editor's settings, overridden by the program's entry in st6.json if it has one. */
export type ProgramSettings = Settings & FullConfiguration & { readonly listed: ListedProgram | undefined };

/** The deep diagnostics of a version of the program that had no errors. */
export interface DeepDiagnostics {
  readonly files: Assembly['files'];
  readonly diagnostics: readonly Diagnostic[];
  /** The diagnostics of that version's coarse pass. The fine pass has since confirmed or refuted each. */
  readonly suspected: readonly Diagnostic[];
}

/** One program at one moment: a root file and what it includes. An edit makes a new one. */
export class Project {
  readonly assembly: Assembly;
  private lazyAnalysis: Analysis | undefined;
  private lazyQuick: readonly Diagnostic[] | undefined;
  private lazyBackgroundAnalysis: BackgroundAnalysis | undefined;
  private lazyOccurrences: Occurrences | undefined;

  constructor(
    readonly root: string,
    readonly reader: FileReader,
    readonly settings: ProgramSettings,
    cache: LineCache,
    private readonly earlier?: DeepDiagnostics,
  ) {
    this.assembly = assemble(root, reader, { ...settings, cache });
  }

  get analysis(): Analysis {
    return (this.lazyAnalysis ??= new Analysis(this.assembly, this.settings));
  }

  /** The deep analysis, which starts when it is first asked for. */
  get backgroundAnalysis(): BackgroundAnalysis {
    return (this.lazyBackgroundAnalysis ??= new BackgroundAnalysis(this.analysis));
  }

  get isAnalysed(): boolean {
    return this.lazyBackgroundAnalysis?.diagnostics !== undefined;
  }

  /** The deep diagnostics of this version, or of an earlier one while this is being analysed or has errors. */
  get latestDeepDiagnostics(): DeepDiagnostics | undefined {
    const { files, diagnostics: own } = this.assembly;
    const diagnostics = hasErrors(own) ? undefined : this.lazyBackgroundAnalysis?.diagnostics;
    return diagnostics
      ? { files, diagnostics, suspected: this.lazyBackgroundAnalysis?.coarseDiagnostics ?? [] }
      : this.earlier;
  }

  /** Earlier warnings stand in until there are fresh ones, so that they do not flicker as the user types. */
  get diagnostics(): readonly Diagnostic[] {
    const quick = (this.lazyQuick ??= quickDiagnostics(this.analysis));
    const { files = this.assembly.files, diagnostics = [], suspected = [] } = this.latestDeepDiagnostics ?? {};
    const [deep, judged] = [diagnostics, suspected].map((list) =>
      files === this.assembly.files ? list : carryOver(list, files, this.assembly.files),
    );
    const isNew = ({ code, span }: Diagnostic): boolean =>
      ![...deep, ...judged].some((other) => other.code === code && lineKey(other.span) === lineKey(span));
    const coarse = this.isAnalysed ? [] : (this.lazyBackgroundAnalysis?.coarseDiagnostics?.filter(isNew) ?? []);
    return applyOverrides([...quick, ...deep, ...coarse], this.settings.diagnostics);
  }

  /** Cancels the deep analysis. Call it when the text has changed. */
  retire(): void {
    this.lazyBackgroundAnalysis?.cancel();
  }

  get occurrences(): Occurrences {
    return (this.lazyOccurrences ??= new Occurrences(this.analysis));
  }

  get routines(): readonly Routine[] {
    return this.analysis.routines;
  }

  has(file: string): boolean {
    return file === this.root || this.assembly.files.has(file);
  }

  /** Builds the program from other files, to try out an edit before offering it. */
  assembleWith(reader: FileReader): Assembly {
    return assemble(this.root, reader, this.settings);
  }
}
