import { setImmediate } from 'node:timers/promises';
import { type CancellationToken, LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';
import type { Project } from './project';
import type { Workspace } from './workspace';

/**
 * Caches facts about every program of the workspace. There may be hundreds, so only the facts are kept, and not the
 * programs.
 */
export class PerProgramCache<Facts> {
  private readonly known = new Map<string, { files: readonly string[]; facts: Facts }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly factsOf: (project: Project) => Facts,
  ) {
    workspace.changed.event((what) => what === 'world' && this.known.clear());
  }

  /** Yields the facts of each root. It pauses between builds, so that other messages are handled. */
  async *of(roots: readonly string[], cancellation: CancellationToken): AsyncGenerator<Facts> {
    const { workspace } = this;
    for (const root of roots) {
      const known = this.known.get(root);
      // A change on disk clears this cache, but an edit in an open file does not, so rebuild programs with open files.
      if (known && !known.files.some((file) => workspace.files.buffers.has(file))) {
        yield known.facts;
        continue;
      }
      await setImmediate();
      if (cancellation.isCancellationRequested)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.');
      const project = workspace.temporaryProject(root);
      const facts = this.factsOf(project);
      this.known.set(root, { files: [root, ...project.assembly.files.keys()], facts });
      yield facts;
    }
  }
}
