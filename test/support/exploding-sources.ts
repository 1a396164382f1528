const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('');
const variable = (index) => 0x84 + (index % 60);

function program(body, routines = '') {
  const clear = repeat(60, (index) => `\tclr ${variable(index)}\n`);
  return `\t.vers "st6225"\n\t.org 80h\nreset\n${clear}\tclr a\n\treti\nmain\tldi wdgr,0ffh\n${body}\tjp main\n${routines}\t.org 0ffeh\n\tjp reset\n`;
}

/** Programs that are made to take the analysis for ever. */
export const explodingSources = {
  'nested loops that never repeat a state': program(
    `${repeat(20, (level) => `\tldi ${variable(level)},9\nl${level}\tld a,0b0h\n\tadd a,${variable(level)}\n\trlc a\n\tld 0b0h,a\n\tinc ${variable(30 + level)}\n`)}` +
      repeat(
        20,
        (index) => `\tjrs 0,drb,$+5\n\tjp main\n\tdec ${variable(19 - index)}\n\tjrz $+3\n\tjp l${19 - index}\n`,
      ),
  ),
  'a tree of calls that never repeats a state': program(
    '\tcall r0\n',
    `${repeat(20, (level) => `r${level}\n${repeat(6, () => `\tcall r${level + 1}\n`)}\tret\n`)}r20\tinc 84h\n\tjrnz e\n\tinc 85h\n\tjrnz e\n\tinc 86h\ne\tret\n`,
  ),
  'jumps from everywhere to everywhere': program(
    `${repeat(450, (index) => `j${index}\tinc ${variable(index)}\n\tjrs ${index % 8},drb,$+5\n\tjp j${(index * 211 + 97) % 450}\n`)}`,
  ),
  'many entries into one long tail': program(
    repeat(600, (index) => `\tcall t${index}\n`),
    `${repeat(600, (index) => `t${index}\tinc ${variable(index)}\n\tjrnz $+2\n\tcom a\n`)}key\tjrs 0,drb,key\n\tret\n`,
  ),
  'stores through a pointer that is anywhere': program(
    '\tldi y,0\nouter\tldi v,0\ninner\n' +
      repeat(500, () => '\tld a,drb\n\tld x,a\n\tld (x),a\n\tjrs 0,drb,$+3\n') +
      '\tdec v\n\tjrz $+3\n\tjp inner\n\tdec y\n\tjrz $+3\n\tjp outer\n',
  ),
};
