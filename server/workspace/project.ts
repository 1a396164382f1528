import { Analysis } from '../../core/analysis/analysis';
import { checkProgram } from '../../core/analysis/check';
import { type Routine, routinesOf } from '../../core/analysis/routines';
import { assemble } from '../../core/assembler/assemble';
import type { Assembly } from '../../core/assembler/assembly';
import type { LineCache } from '../../core/assembler/parse/line-cache';
import type { Diagnostic } from '../../core/diagnostics/diagnostic';
import { applyOverrides } from '../../core/diagnostics/policy';
import type { FileReader } from '../../core/text/source-file';
import type { FullConfiguration } from '../../platform/configuration';
import type { ListedProgram } from '../../platform/project-file';
import { Occurrences } from './occurrences';
import type { Settings } from './settings';

/** The editor's settings, under the program's entry in st6.json if it has one. */
export type ProgramSettings = Settings & FullConfiguration & { readonly listed: ListedProgram | undefined };

/** One program at one moment: a root file and what it includes. An edit makes a new one. */
export class Project {
  readonly assembly: Assembly;
  private lazyAnalysis: Analysis | undefined;
  private lazyDiagnostics: readonly Diagnostic[] | undefined;
  private lazyOccurrences: Occurrences | undefined;
  private lazyRoutines: readonly Routine[] | undefined;

  constructor(
    readonly root: string,
    readonly reader: FileReader,
    readonly settings: ProgramSettings,
    cache: LineCache,
  ) {
    this.assembly = assemble(root, reader, { ...settings, cache });
  }

  get analysis(): Analysis {
    return (this.lazyAnalysis ??= new Analysis(this.assembly));
  }

  get diagnostics(): readonly Diagnostic[] {
    return (this.lazyDiagnostics ??= applyOverrides(checkProgram(this.analysis), this.settings.diagnostics));
  }

  get occurrences(): Occurrences {
    return (this.lazyOccurrences ??= new Occurrences(this.analysis));
  }

  get routines(): readonly Routine[] {
    return (this.lazyRoutines ??= routinesOf(this.analysis));
  }

  has(file: string): boolean {
    return file === this.root || this.assembly.files.has(file);
  }

  /** For trying out an edit before offering it. */
  assembleWith(reader: FileReader): Assembly {
    return assemble(this.root, reader, this.settings);
  }
}
