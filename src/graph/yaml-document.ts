// The stages of the YAML library, run one by one so as to stop early. Left to itself it reads a malformed megabyte to
// the end, which takes seconds, and recurses as deep as the text is nested, which can abort the process.
import { Composer, Lexer, Parser, type CST, type Document, type LineCounter } from 'yaml';
import { explain, foreignLine } from './yaml-slips.js';

export const deepest = 16;
export const tooDeep = 'the values are nested too deeply';

type Refuse = (reason: string, offset: number) => Error;

/** Up to the first error, or the second document. */
function tokensOf(text: string, lineCounter: LineCounter, refuse: Refuse): CST.Token[] {
  const parser = new Parser(lineCounter.addNewLine);
  const tokens: CST.Token[] = [];
  let documents = 0;
  lineCounter.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      tokens.push(token);
      if (token.type === 'error' || (token.type === 'document' && ++documents > 1)) return tokens;
    }
    // With room to spare, so that a few unclosed brackets are reported as that.
    if (parser.stack.length > 8 * deepest) throw refuse(tooDeep, parser.offset);
  }
  return [...tokens, ...parser.end()];
}

/** The library makes an `Error` for every fault, and most of the time for that goes into the stack trace. */
function withoutStackTraces<T>(task: () => T): T {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return task();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** The one document of a YAML or JSON text, which has no fault. */
export function documentOf(text: string, lineCounter: LineCounter, refuse: Refuse): Document.Parsed {
  const tokens = tokensOf(text, lineCounter, refuse);
  const composer = new Composer({
    uniqueKeys: false,
    merge: true,
    resolveKnownTags: false,
    schema: 'core',
    logLevel: 'error',
  });
  const [document, second] = withoutStackTraces(() => [...composer.compose(tokens, true, text.length)]);
  const fault = document.errors[0] ?? document.warnings[0];
  if (!fault && !second) return document;
  const slip = foreignLine(text);
  if (slip) throw refuse(slip.reason, slip.offset);
  if (fault) throw refuse(explain(fault), fault.pos[0]);
  throw refuse('a second document starts here; keep one flowgraph in a file', second.range[0]);
}
