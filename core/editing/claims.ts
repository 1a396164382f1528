import type { Analysis } from '../analysis';
import type { Statement } from '../assembler/assembly';
import type { TextEdit } from './text-edit';

/** Adds to the comment of a line, or starts one. */
export function appendComment({ file, line, text, commentStart }: Statement, words: string): TextEdit {
  return {
    span: { file, line, start: text.length, end: text.length },
    text: `${commentStart < 0 ? ' ;' : ''} ${words}`,
  };
}

/**
 * For each line that prevents a proof or a time bound, offers to add the `@loop` or `@every` that would help. The
 * figure is left as `?`, since one that was made up would give a false proof.
 */
export function claimFixes(analysis: Analysis): { title: string; edit: TextEdit }[] {
  const { findings, routines, map, annotations } = analysis;
  const { doubt } = findings.watchdog;
  const blockers = routines.flatMap((routine) => findings.figuresOf(routine)?.cycles?.blocker ?? []);
  const places = new Map<number | undefined, string | undefined>([
    ...blockers.filter(({ reason }) => reason === 'loop').map(({ address }) => [address, 'loop'] as const),
    ...(doubt?.annotation ? [[doubt.address, doubt.annotation] as const] : []),
  ]);
  return [...places].flatMap(([address, keyword]) => {
    const statement = address === undefined ? undefined : map.statementAt(address);
    const isClaimed = [...annotations.loops, ...annotations.rates].some((claim) => claim.address === address);
    if (!statement || isClaimed || statement.text.includes(`@${keyword}`)) return [];
    const title = keyword === 'loop' ? 'Bound this loop with @loop' : 'Say with @every how often this interrupt comes';
    return { title, edit: appendComment(statement, `@${keyword} ?`) };
  });
}
