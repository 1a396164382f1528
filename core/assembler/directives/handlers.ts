import type { DiagnosticCode } from '../../diagnostics/codes';
import type { DirectiveName } from '../parse/directive-table';
import { bytes, fill, terminatedText, words } from './data';
import { dataPage, def, equ, extern, set } from './definitions';
import { romSize, vers } from './device';
import { crc, pin, reserve } from './guards';
import { type DirectiveHandler, operandText } from './handler';
import { block, org, section, window, windowEnd } from './placement';

function message(code: DiagnosticCode): DirectiveHandler {
  return (context, statement, directive) =>
    context.report.add(code, statement, directive, operandText(statement) || directive.text);
}

/**
 * The directives that control which lines are read are handled by the first pass itself. Any others missing here have
 * no effect.
 */
export const HANDLERS: Readonly<Partial<Record<DirectiveName, DirectiveHandler>>> = {
  '.def': def,
  '.equ': equ,
  '.set': set,
  '.page_d': dataPage,
  '.extern': extern,
  '.org': org,
  '.section': section,
  '.block': block,
  '.fill': fill,
  '.pin': pin,
  '.reserve': reserve,
  '.crc': crc,
  '.window': window,
  '.windowend': windowEnd,
  '.vers': vers,
  '.romsize': romSize,
  '.byte': bytes,
  '.ascii': bytes,
  '.asciz': terminatedText,
  '.word': words,
  '.display': message('user-message'),
  '.warning': message('user-warning'),
  '.error': message('user-error'),
};
