/** `expressions` are searched for symbol uses; `text` is left alone, whatever it holds. */
export type DirectiveOperands = 'expressions' | 'text' | 'none';

export interface DirectiveInfo {
  readonly syntax: string;
  readonly description: string;
  readonly operands: DirectiveOperands;
}

const row = (syntax: string, operands: DirectiveOperands, description: string): DirectiveInfo => ({
  syntax,
  operands,
  description,
});
const listing = (syntax: string): DirectiveInfo =>
  row(syntax, 'text', "Shaped the listing of ST's assembler. It has no effect here.");
const linker = (syntax: string, operands: DirectiveOperands): DirectiveInfo =>
  row(
    syntax,
    operands,
    "Meant for ST's linker. It is accepted, but modules are not linked: include them with `.input`.",
  );

export const DIRECTIVES = {
  '.def': row(
    'name .def address[,read mask[,write mask[,start value]]][,m]',
    'expressions',
    'Names a data address. The masks say which bits may be read and written, and `m` puts the name in the debugger.',
  ),
  '.equ': row('name .equ value', 'expressions', 'Defines a constant.'),
  '.set': row('name .set value', 'expressions', 'Defines a constant that a later `.set` may change.'),
  '.org': row(
    '.org address',
    'expressions',
    "Continues at this ROM address. Inside a section it is an offset from the section's base.",
  ),
  '.pp_on': row('.pp_on', 'none', 'Announces sections. They work without it.'),
  '.section': row(
    '.section number',
    'expressions',
    'Continues in a section: 1 is based at 800h, 32 at FF0h (the vectors), and 0, 2, 3... are the pages seen at 000h-7FFh.',
  ),
  '.vers': row('.vers "device"', 'text', 'Chooses the device, and with it the ROM range and the register names.'),
  '.romsize': row(
    '.romsize kilobytes',
    'expressions',
    'Gives a generic core its ROM size. A named device keeps its own.',
  ),
  '.input': row('.input "file"', 'text', 'Assembles another file at this place.'),
  '.ifc': row(
    '.ifc condition value',
    'expressions',
    'Assembles the lines up to `.else` or `.endc` if the value is `eq`, `ne`, `gt`, `lt`, `ge` or `le` zero, or if a symbol is defined (`df`) or not (`ndf`).',
  ),
  '.else': row('.else', 'none', 'Starts the other branch of an `.ifc`.'),
  '.endc': row('.endc', 'none', 'Ends an `.ifc`.'),
  '.byte': row('.byte value,...', 'expressions', 'Puts bytes in ROM.'),
  '.word': row('.word value,...', 'expressions', 'Puts 16-bit values in ROM, low byte first.'),
  '.ascii': row('.ascii "text"', 'expressions', 'Puts text in ROM.'),
  '.asciz': row('.asciz "text"', 'expressions', 'Puts text in ROM, followed by a zero byte.'),
  '.fill': row(
    '.fill first,last,byte,...',
    'expressions',
    'Ours: programs what nothing else uses between two physical addresses, repeating the bytes. It may cover reserved areas, but never the reset vector.',
  ),
  '.block': row('.block size', 'expressions', 'Skips bytes of ROM, and leaves them unprogrammed.'),
  '.pin': row(
    '.pin address',
    'expressions',
    'Ours: fails the build unless this line is at that physical address. With `label+size` it holds the size of a table.',
  ),
  '.reserve': row(
    '.reserve first,last',
    'expressions',
    'Ours: fails the build if code or data gets between two physical addresses. `.fill` may.',
  ),
  '.crc': row(
    '.crc first,last,value',
    'expressions',
    'Ours: warns unless the bytes between two physical addresses have this CRC-16. It marks ROM that the program checks itself.',
  ),
  '.macro': row(
    '.macro name parameter,...',
    'text',
    "Defines a macro, up to `.endm`. A `?parameter` becomes a unique label when left out, a `\\parameter` is passed as a number, and `'` joins a parameter to the text beside it.",
  ),
  '.endm': row('.endm [name]', 'expressions', 'Ends a macro.'),
  '.mexit': row('.mexit', 'none', 'Leaves the macro early.'),
  '.w_on': row('.w_on', 'none', 'Announces `label.w` and `label.d`. They work without it.'),
  '.window': row(
    '.window [fit]',
    'text',
    'Starts data that must stay inside one 64-byte ROM window. With `fit`, which is ours, it moves to the next window if it would not.',
  ),
  '.windowend': row('.windowend', 'none', 'Ends a `.window`.'),
  '.dp_on': row('.dp_on', 'none', 'Announces `.page_d`. It works without it.'),
  '.page_d': row('.page_d bank', 'expressions', 'Gives the bank of the `.def` names at 00h-3Fh that follow.'),
  '.display': row('.display "text"', 'text', 'Shows a message when the line is assembled.'),
  '.warning': row('.warning "text"', 'text', 'Gives a warning when the line is assembled.'),
  '.error': row('.error "text"', 'text', 'Fails the build when the line is assembled.'),
  '.title': row('.title "text"', 'text', 'Gives the listing its title.'),
  '.list': listing('.list 0|1'),
  '.eject': listing('.eject'),
  '.pl': listing('.pl lines'),
  '.linesize': listing('.linesize columns'),
  '.comment': listing('.comment column'),
  '.global': linker('.global name,...', 'expressions'),
  '.extern': linker('.extern name,...', 'expressions'),
  '.transmit': linker('.transmit', 'none'),
  '.notransmit': linker('.notransmit', 'none'),
  '.end': row('.end', 'text', 'Ends this file. Nothing after it is assembled.'),
} as const satisfies Record<string, DirectiveInfo>;

export type DirectiveName = keyof typeof DIRECTIVES;

export function isDirective(lowerCase: string): lowerCase is DirectiveName {
  return Object.hasOwn(DIRECTIVES, lowerCase);
}

/** Whether the label of this directive is a name that it defines, and not a place in ROM. */
export function definesName(lowerCase: string | undefined): boolean {
  return lowerCase === '.def' || lowerCase === '.equ' || lowerCase === '.set' || lowerCase === '.macro';
}

export const CONDITIONS = ['eq', 'ne', 'gt', 'lt', 'ge', 'le', 'df', 'ndf'] as const;
