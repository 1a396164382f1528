import { setImmediate } from 'node:timers/promises';
import { type CancellationToken, LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';
import type { Project } from './project';
import type { Workspace } from './workspace';

/** Something that is wanted of every program. A workspace may hold hundreds, so the facts are kept and the programs are not. */
export class ProgramFacts<Facts> {
  private readonly known = new Map<string, { files: readonly string[]; facts: Facts }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly factsOf: (project: Project) => Facts,
  ) {
    workspace.changed.event((what) => what === 'world' && this.known.clear());
  }

  /** Lets other messages in between the builds. */
  async *of(roots: readonly string[], cancellation: CancellationToken): AsyncGenerator<Facts> {
    const { workspace } = this;
    for (const root of roots) {
      const known = this.known.get(root);
      // Only an open file changes without a word from the disk.
      if (known && !known.files.some((file) => workspace.files.buffers.has(file))) {
        yield known.facts;
        continue;
      }
      await setImmediate();
      if (cancellation.isCancellationRequested)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.');
      const project = workspace.passingProject(root);
      const facts = this.factsOf(project);
      this.known.set(root, { files: [root, ...project.assembly.files.keys()], facts });
      yield facts;
    }
  }
}
