import type { Statement } from '../assembler/assembly';
import { lexLine } from '../assembler/parse/lexer';
import { ParseProblem } from '../assembler/parse/problem';
import type { Token } from '../assembler/parse/syntax';
import type { SourceMap } from '../assembler/source-map';
import { DEFAULT_SEVERITY } from '../diagnostics/codes';
import { Reporter } from '../diagnostics/reporter';
import type {
  Annotations,
  Assertion,
  FirmwareTest,
  Invariant,
  LoopAnnotation,
  Mention,
  Preset,
  RateAnnotation,
  Scenario,
} from './annotation-types';
import { problemOfAssignment, splitAssignment } from './assignment';
import { leadingRange, rangeWords, timeRange } from './bounds';
import { compileTokens, withMembers } from './expressions';
import { isData } from './names';
import { type Scope, sourceScope } from './scope';
import { nearestNames } from '../text/nearest';
import { parseNumber } from '../text/numbers';
import { parseDuration } from '../text/quantities';
import type { Span } from '../text/source-file';

export type * from './annotation-types';

interface Mark {
  readonly statement: Statement;
  readonly keyword: Span;
  /** What follows the keyword. */
  readonly rest: Span;
  readonly text: string;
}

export const ANNOTATION_KEYWORDS = ['test', 'assert', 'always', 'allow', 'loop', 'every', 'scenario', 'set'] as const;

/** How many comment lines may lie between a `@test` and its label. */
const LONGEST_HEADING = 40;

const isCommentOnly = ({ kind, syntax }: Statement): boolean => kind === 'blank' && !syntax.label;

function tokensOf({ statement, rest }: Mark): readonly Token[] {
  return lexLine(' '.repeat(rest.start) + statement.text.slice(rest.start, rest.end), rest.file, rest.line).tokens;
}

class AnnotationReader {
  readonly tests: FirmwareTest[] = [];
  readonly assertions: Assertion[] = [];
  readonly invariants: Invariant[] = [];
  readonly scenarios: Scenario[] = [];
  readonly presets: Preset[] = [];
  readonly loops: LoopAnnotation[] = [];
  readonly rates: RateAnnotation[] = [];
  readonly mentions: Mention[] = [];
  readonly allowed = new Set<string>();
  readonly report = new Reporter();
  private readonly testNames = new Set<string>();
  /** The files whose `.end` has been passed. They are keyed by origin, since one file may be included several times. */
  private readonly ended = new Set<Statement['origin']>();
  private lastCode: Statement | undefined;
  private readonly scope: Scope;

  constructor(private readonly map: SourceMap) {
    this.scope = sourceScope(map);
  }

  read(statement: Statement): void {
    const { kind, text, commentStart, file, line, origin } = statement;
    if (kind === 'directive' && statement.syntax.operation?.lower === '.end') this.ended.add(origin);
    // An @always belongs to no instruction, so it counts below `.end` too.
    const isBelowEnd = kind === 'skipped' && this.ended.has(origin);
    if ((kind === 'skipped' && !isBelowEnd) || kind === 'macro-body') return;
    if (kind === 'instruction' || kind === 'macro-call' || kind === 'broken') this.lastCode = statement;
    else if (kind === 'data') this.lastCode = undefined;
    if (commentStart < 0 || !text.includes('@', commentStart)) return;
    // After a macro's last line, "the instruction before" is the whole call.
    while (this.lastCode?.origin?.kind === 'macro' && this.lastCode.origin !== origin) {
      const call = this.map.callOf(this.lastCode);
      if (!call || this.map.expansionOf(call).includes(statement)) break;
      this.lastCode = call;
    }
    const found = [...text.slice(commentStart).matchAll(/(?<!\w)@([a-z]\w*| (?:test|assert)\b)/gi)];
    found.forEach((match, index) => {
      if (isBelowEnd && match[1].toLowerCase() !== 'always') return;
      const start = commentStart + match.index;
      const rest = {
        file,
        line,
        start: start + match[0].length,
        end: commentStart + (found[index + 1]?.index ?? text.length - commentStart),
      };
      this.readMark(match[1].toLowerCase(), {
        statement,
        keyword: { file, line, start, end: rest.start },
        rest,
        text: text.slice(rest.start, rest.end).trim(),
      });
    });
  }

  private readMark(word: string, mark: Mark): void {
    if (word === 'test') return this.readTest(mark);
    if (word === 'assert') return this.readAssertion(mark);
    if (word === 'always') return this.readInvariant(mark);
    if (word === 'allow') return this.readAllow(mark);
    if (word === 'loop') return this.readLoop(mark);
    if (word === 'every') return this.readRate(mark);
    if (word === 'scenario') return this.readScenario(mark);
    if (word === 'set') return this.readPreset(mark);
    // Report only near misses of a keyword, since other words, such as @author, belong to other tools.
    const typed = word.trim();
    const meant = ANNOTATION_KEYWORDS.find(
      (known) => typed.startsWith(known) || (typed[0] === known[0] && nearestNames(typed, [known]).length > 0),
    );
    const needsNumber = meant === 'loop' || meant === 'every';
    if (!meant || meant === 'set' || word === 'text' || (needsNumber && !/^\d/.test(mark.text))) return;
    const suggestions = [{ title: `Change to '@${meant}'`, span: mark.keyword, text: `@${meant}` }];
    this.report.add(
      'bad-annotation',
      mark.statement,
      mark.keyword,
      `'@${word}' is not an annotation. Did you mean '@${meant}'?`,
      { suggestions },
    );
  }

  private complain({ statement }: Mark, at: Span, message: string): void {
    this.report.add('bad-annotation', statement, at, message);
  }

  private readTest(mark: Mark): void {
    const { assembly } = this.map;
    const { index } = mark.statement;
    const owner = assembly.statements
      .slice(index, index + LONGEST_HEADING)
      .find((line) => !isCommentOnly(line) || line.commentStart < 0);
    const label = owner?.syntax.label && assembly.lookup(owner.syntax.label.text);
    if (label?.address === undefined || !label.definition)
      return this.complain(mark, mark.keyword, '@test belongs on the line of a label, or just above it.');
    const name = mark.text || label.name;
    if (this.testNames.has(name)) return this.complain(mark, mark.rest, `There is already a test named '${name}'.`);
    this.testNames.add(name);
    this.tests.push({ name, label, at: label.definition, address: label.address });
  }

  private readScenario(mark: Mark): void {
    const [, quoted, plain] = /^(?:"([^"]+)"|(.*?\.jsonc?\b|\S+$))/i.exec(mark.text) ?? [];
    const name = quoted ?? plain;
    if (!name)
      return this.complain(
        mark,
        mark.keyword,
        '@scenario needs a stimulus file, such as @scenario keys.stimulus.json.',
      );
    if (this.testNames.has(name)) return this.complain(mark, mark.rest, `There is already a test named '${name}'.`);
    this.testNames.add(name);
    this.scenarios.push({ name, at: { ...mark.rest, start: mark.keyword.start } });
  }

  private readPreset(mark: Mark): void {
    const { statement, keyword, rest, text } = mark;
    const sides = splitAssignment(text);
    // Prose such as "@set the flag" is not an annotation, and needs no warning.
    if (!sides && !text.includes('=') && !/^\S+\s+\d\S*$/.test(text)) return;
    if (!sides) return this.complain(mark, keyword, '@set needs an assignment, such as @set count = 5.');
    const code = this.codeFrom(statement);
    if (!code) return this.complain(mark, keyword, '@set belongs on the line of an instruction, or just above one.');
    const at = { ...rest, start: keyword.start };
    const problem = problemOfAssignment(sides, { ...this.scope, statement });
    if (problem) return this.complain(mark, at, problem);
    this.presets.push({ ...sides, address: code.address, at, statement });
    this.mentions.push({ tokens: this.withBitNames(tokensOf(mark)), statement });
  }

  /** The instruction at or after an annotation, which may stand on a label's own line or on a macro call. */
  private codeFrom({ index }: Statement): Statement | undefined {
    const code = this.map.assembly.statements
      .slice(index, index + LONGEST_HEADING)
      .find(({ size, kind }) => size > 0 && kind !== 'macro-call');
    return code?.kind === 'instruction' ? code : undefined;
  }

  private readAssertion(mark: Mark): void {
    const { statement } = mark;
    const owner = statement.kind === 'blank' || statement === this.lastCode ? this.lastCode : undefined;
    if (!owner)
      return this.complain(
        mark,
        mark.keyword,
        '@assert belongs on the line of an instruction, or on a line of its own after one.',
      );
    const after = this.map.expansionOf(owner).filter(({ kind }) => kind === 'instruction');
    if (after.length === 0 && owner.kind === 'macro-call')
      return this.complain(
        mark,
        mark.keyword,
        'This macro gives no instruction, so the assertion would never be checked.',
      );
    const claim = this.readClaim(mark);
    if (claim) this.assertions.push({ ...claim.invariant, after });
  }

  private readInvariant(mark: Mark): void {
    const claim = this.readClaim(mark);
    if (claim?.isConstant)
      this.complain(mark, claim.invariant.at, 'This reads nothing of the chip, so no run can change it.');
    else if (claim) this.invariants.push(claim.invariant);
  }

  /** The expression of an `@assert` or an `@always`. */
  private readClaim(mark: Mark): { invariant: Invariant; isConstant: boolean } | undefined {
    const { statement, rest } = mark;
    const tokens = tokensOf(mark);
    const expression = compileTokens(tokens, mark.keyword, { ...this.scope, statement });
    if (expression instanceof ParseProblem) return void this.complain(mark, expression.span, expression.message);
    const at = { ...rest, start: tokens[0].start, end: tokens[tokens.length - 1].end };
    for (const { span, meant, message } of expression.hints)
      this.report.add('bad-annotation', statement, span, message, {
        severity: 'hint',
        suggestions: [{ title: `Change to '${meant}'`, span, text: meant }],
      });
    this.mentions.push({ tokens: this.withBitNames(tokens), statement });
    const invariant = { text: statement.text.slice(at.start, at.end), at, written: tokens, statement };
    return { invariant, isConstant: expression.inputs.length === 0 };
  }

  private withBitNames(tokens: readonly Token[]): Token[] {
    const { lookup } = this.scope;
    return withMembers(tokens).map((token, index) => {
      const [text, lower] = [token.text.slice(1), token.lower.slice(1)];
      const owner = token.kind === 'member' ? tokens[index - 1] : undefined;
      const isFlag = owner?.lower === 'flags' && (lower === 'z' || lower === 'c');
      return owner && !isFlag && isData(lookup(owner.text)) && lookup(text)?.kind === 'constant'
        ? { ...token, kind: 'word', text, lower, start: token.start + 1 }
        : token;
    });
  }

  private readLoop(mark: Mark): void {
    const { statement, keyword, rest, text } = mark;
    const { written = '', first = '', last } = leadingRange(text) ?? {};
    const [least, most] = [first, last ?? first].map((count) => this.countOf(count));
    // Prose that mentions a label named @loop is not an annotation, and needs no warning.
    if (least === undefined && !/^[\d?]/.test(text)) return;
    // Try a count first, so that 10h means sixteen turns, as elsewhere in a source, and not ten hours.
    const seconds = least === undefined ? timeRange(first, last) : undefined;
    const turns =
      least !== undefined && most !== undefined && least >= 1 && most >= least ? { least, most } : undefined;
    if (!seconds && !turns)
      return this.complain(
        mark,
        keyword,
        '@loop needs how often the line runs, such as @loop 8 or @loop 1..8, or the longest time, such as @loop 10ms.',
      );
    const code = this.codeFrom(statement);
    if (!code) return this.complain(mark, keyword, '@loop belongs on the first line of a loop.');
    const start = statement.text.indexOf(written, rest.start);
    const at = { ...keyword, end: start + written.length };
    if (turns && /^\s+[muµ]s\b/i.test(text.slice(written.length)))
      this.report.add('bad-annotation', statement, at, 'This counts turns. A time has no blank, as in @loop 10ms.', {
        severity: 'info',
      });
    this.loops.push({ least: 1, most: Infinity, ...turns, seconds, address: code.address, at, statement });
    if (turns) this.mentions.push({ tokens: rangeWords(statement, written, start), statement });
  }

  private readRate(mark: Mark): void {
    const { statement, keyword, rest, text } = mark;
    // Prose such as "@every call" is not an annotation, and needs no warning.
    if (!/^[\d?.]/.test(text)) return;
    const [written = ''] = /^[\d.]+ ?[a-zµμ]+/i.exec(text) ?? [];
    const seconds = parseDuration(written);
    if (!seconds)
      return this.complain(mark, keyword, '@every needs the least time between two interrupts, such as @every 10ms.');
    const code = this.codeFrom(statement);
    if (!code) return this.complain(mark, keyword, "@every belongs on a handler's first line.");
    const at = { ...keyword, end: statement.text.indexOf(written, rest.start) + written.length };
    this.rates.push({ seconds, address: code.address, at, statement });
  }

  private countOf(text: string): number | undefined {
    const symbol = this.map.assembly.lookup(text);
    return symbol?.kind === 'constant' ? symbol.value : parseNumber(text);
  }

  private readAllow(mark: Mark): void {
    // Codes are the first word, and any that follow a comma or hold a hyphen; the rest is the user's reason.
    const codes = /^[\w-]+(?:\s*,\s*[\w-]+|\s+\w+-[\w-]+)*/.exec(mark.text)?.[0].split(/[\s,]+/) ?? [];
    if (codes.length === 0) this.complain(mark, mark.keyword, '@allow needs the code of the warning to silence.');
    codes.forEach((code, index) => {
      if (Object.hasOwn(DEFAULT_SEVERITY, code)) return void this.allowed.add(allowKey(code, mark.rest));
      const [near] = nearestNames(code, Object.keys(DEFAULT_SEVERITY));
      if (index === 0 || near)
        this.complain(mark, mark.rest, `'${code}' is not a diagnostic code.${near ? ` Did you mean '${near}'?` : ''}`);
    });
  }
}

function allowKey(code: string, { file, line }: Pick<Span, 'file' | 'line'>): string {
  return `${code} ${line} ${file}`;
}

export function readAnnotations(map: SourceMap): Annotations {
  const reader = new AnnotationReader(map);
  for (const statement of map.assembly.statements) reader.read(statement);
  const { tests, scenarios, assertions, invariants, presets, loops, rates, mentions, allowed, report } = reader;
  return {
    tests,
    scenarios,
    assertions,
    invariants,
    presets,
    loops,
    rates,
    mentions,
    diagnostics: report.sorted(),
    isAllowed: (code, line) => allowed.has(allowKey(code, line)),
    allowsAnywhere: (code) => [...allowed].some((key) => key.startsWith(`${code} `)),
  };
}
