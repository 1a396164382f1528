import fc from 'fast-check';

// Programs that read tables and texts in the ways of real firmware, and send what they read to port B, with a pulse on PC4.

/** Each gives the code that reads the table `t`, and the bytes that this must send. */
export const IDIOMS = {
  indexed: (t, data, i) => [
    `ldi index,${i} / ldi drwr,${t}.w / ld a,index / addi a,${t}.d / ld x,a / ld a,(x) / call send`,
    [data[i]],
  ],
  'indexed from one': (t, data, i) => [
    `ldi index,${i + 1} / ldi drwr,${t}.w / ld a,index / addi a,${t}.d-1 / ld y,a / ld a,(y) / call send`,
    [data[i]],
  ],
  'base first': (t, data, i) => [
    `ldi index,${i} / ldi drwr,${t}.w / ldi a,${t}.d / add a,index / ld x,a / ld a,(x) / call send`,
    [data[i]],
  ],
  // No bound can be found for this index: port A reads FFh, by its pull-ups.
  'indexed by a pin': (t, data, i) => [
    `ld a,dra / subi a,${0xff - i} / ldi drwr,${t}.w / addi a,${t}.d / ld x,a / ld a,(x) / call send`,
    [data[i]],
  ],
  direct: (t, data, i) => [`ldi drwr,${t}.w / ld a,${t}.d+${i} / call send`, [data[i]]],
  counted: (t, data) => [`ldi drwr,${t}.w / ldi x,${t}.d / ldi v,${data.length} / call some`, data],
  'up to its end': (t, data) => [
    `ldi drwr,${t}.w / ldi x,${t}.d\n${t}_go ld a,(x) / call send / inc x / ld a,x / cpi a,${t}.d+${data.length} / jrnz ${t}_go`,
    data,
  ],
  'searched for an index': (t, data) => [
    `ldi drwr,${t}.w / ldi x,${t}.d / ld a,(x) / call send / inc x / ld a,x / subi a,${t}.d / call send`,
    [data[0], 1],
  ],
  backwards: (t, data) => [
    `ldi drwr,${t}.w / ldi x,${t}.d+${data.length - 1} / ldi v,${data.length}\n${t}_go ld a,(x) / call send / dec x / dec v / jrnz ${t}_go`,
    data.toReversed(),
  ],
  'through RAM': (t, data, i) => [
    `ldi drwr,${t}.w / ld a,${t}.d+${i} / ld buffer,a / ldi x,buffer / ldi v,1 / call some`,
    [data[i]],
  ],
  text: (t, data) => [`ldi drwr,${t}.w / ldi x,${t}.d / call print`, data],
  'text with its window in A': (t, data) => [`ldi a,${t}.w / ldi x,${t}.d / call print_a`, data],
  'text by variables': (t, data) => [`ldi window,${t}.w / ldi place,${t}.d / call print_v`, data],
  'text after a join': (t, data) => [
    `ldi drwr,${t}.w / ldi x,${t}.d / jrs 0,dra,${t}_go / ldi drwr,never.w / ldi x,never.d\n${t}_go call print`,
    data,
  ],
};

export const LIBRARY = `
print_v ld a,place
        ld x,a
        ld a,window
print_a ld drwr,a
print   ld a,(x)
        jrz printed
        call send
        inc x
        jp print
printed ret
some    ld a,(x)
        call send
        inc x
        dec v
        jrnz some
        ret
send    ld drb,a
        ldi drc,10h
        ldi drc,0
        ret
        .window fit
never   .asciz "never"
        .windowend`;

const step = fc.record({
  idiom: fc.constantFrom(...Object.keys(IDIOMS)),
  bytes: fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff)), { minLength: 1, maxLength: 24, size: 'max' }),
  text: fc.stringMatching(/^[A-Za-z0-9 ]{1,20}$/),
  index: fc.nat(23),
  page: fc.constantFrom(0, 1, 2, 3),
  tableBesideCode: fc.boolean(),
});

function programOf({ steps, isPaged, padding }) {
  const [code, tables] = [
    [[], [], [], []],
    [[], [], [], []],
  ];
  const [calls, expected] = [[], []];
  steps.forEach(({ idiom, bytes, text, index, page: wanted, tableBesideCode }, number) => {
    const [name, page, isText] = [`t${number}`, isPaged ? wanted : 1, idiom.startsWith('text')];
    const data = isText ? [...Buffer.from(text)] : bytes;
    const [reading, sent] = IDIOMS[idiom](name, data, index % data.length);
    const table = `\t.window fit\n${name} ${isText ? `.asciz "${text}"` : `.byte ${data}`} / .windowend`;
    code[page].push(`read${number} ${reading} / ret`);
    (tableBesideCode ? code : tables)[page].push(table);
    calls.push(`${page === 1 ? '' : `\tldi prpr,read${number}.p\n`}\tcall read${number}`);
    expected.push(...sent);
  });
  const source = [
    `\t.vers "${isPaged ? 'st6230' : 'st6225'}"`,
    'index .def 84h\nwindow .def 85h\nplace .def 86h\nbuffer .def 90h',
    `\t.section 1 / .org ${0x80 + padding}`,
    'reset ldi ddrb,0ffh / ldi orb,0ffh / ldi ddrc,10h / ldi orc,10h / reti',
    ...calls,
    'done jp done',
    LIBRARY,
    ...[1, 0, 2, 3].flatMap((page) =>
      code[page].length > 0 ? [`\t.section ${page}`, ...code[page], ...tables[page]] : [],
    ),
    '\t.section 32 / .org 0ch / reti / nop / jp reset\n',
  ];
  return { source: source.join('\n'), expected };
}

export const tableProgram = fc
  .record({ steps: fc.array(step, { minLength: 1, maxLength: 10 }), isPaged: fc.boolean(), padding: fc.nat(63) })
  .map(programOf);
