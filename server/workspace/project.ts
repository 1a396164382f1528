import { Analysis } from '../../core/analysis/analysis';
import { checkProgram } from '../../core/analysis/check';
import { type Routine, routinesOf } from '../../core/analysis/routines';
import { assemble } from '../../core/assembler/assemble';
import type { Assembly } from '../../core/assembler/assembly';
import type { LineCache } from '../../core/assembler/parse/line-cache';
import type { Diagnostic } from '../../core/diagnostics/diagnostic';
import { applyOverrides } from '../../core/diagnostics/policy';
import type { FileReader } from '../../core/text/source-file';
import { Occurrences } from './occurrences';
import type { Settings } from './settings';

/** One program at one moment: a root file and what it includes. An edit makes a new one. */
export class Project {
  readonly assembly: Assembly;
  readonly analysis: Analysis;
  readonly diagnostics: readonly Diagnostic[];
  private lazyOccurrences: Occurrences | undefined;
  private lazyRoutines: readonly Routine[] | undefined;

  constructor(
    readonly root: string,
    readonly reader: FileReader,
    readonly settings: Settings,
    cache: LineCache,
  ) {
    this.assembly = assemble(root, reader, { ...settings, cache });
    this.analysis = new Analysis(this.assembly);
    this.diagnostics = applyOverrides(checkProgram(this.analysis), settings.diagnostics);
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
