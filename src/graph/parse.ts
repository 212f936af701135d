import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type YAMLMap } from 'yaml';
import { InputError, isInputError, messageOf, type Place } from '../core/errors.js';
import { limits } from '../core/limits.js';
import { placeKey, withOrigin, type Flowgraph, type KeyPath } from './flowgraph.js';
import { isMapping, readStructure } from './structure.js';

/** YAML reads `{ snrDb: 10,5 }` and `{ snrDb:10 }` without complaint, but not as they were meant. */
function checkKeys(map: YAMLMap, text: string, placeAt: (node: unknown) => Place): void {
  const seen = new Set<string>();
  const written = (node: unknown) => (isNode(node) && node.range ? text.slice(node.range[0], node.range[1]) : '');
  map.items.forEach(({ key, value }, i) => {
    const refuse = (reason: string) => new InputError(reason, placeAt(key ?? map));
    if (!isScalar(key)) throw refuse('a key must be a plain name');
    const name = String(key.value);
    if (value === null && i > 0 && /^\d/.test(written(key))) {
      const before = map.items[i - 1];
      const typed = `${written(before.key)}: ${written(before.value)},${written(key)}`;
      throw refuse(`\`${typed}\` is ambiguous; use a point for decimals, no commas in a number, and [ ] around a list`);
    }
    if (value === null && /[:=]/.test(name))
      throw refuse(`write \`${name}\` as \`${name.replace(/\s*[:=]\s*/, ': ')}\``);
    if (seen.has(name)) throw refuse(`duplicate key \`${name}\`; keep one of the two, or rename it`);
    seen.add(name);
  });
}

/** Reads YAML or JSON, and notes the line of each part. */
export function parseYaml(text: string, file?: string): { value: unknown; places: Map<string, Place> } {
  const lineCounter = new LineCounter();
  const placeAt = (node: unknown): Place => ({
    file,
    line: isNode(node) && node.range ? lineCounter.linePos(node.range[0]).line : undefined,
  });
  const places = new Map<string, Place>();
  const walk = (node: unknown, path: KeyPath): void => {
    if (path.length > 16) throw new InputError('the values are nested too deeply', placeAt(node));
    const enter = (key: string | number, start: unknown, value: unknown) => {
      if (path.length < 3) places.set(placeKey([...path, key]), placeAt(start));
      walk(value, [...path, key]);
    };
    if (isSeq(node)) node.items.forEach((item, i) => enter(i, item, item));
    if (!isMap(node)) return;
    checkKeys(node, text, placeAt);
    for (const { key, value } of node.items) enter(String(key), key, value);
  };
  try {
    const document = parseDocument(text, {
      lineCounter,
      prettyErrors: false,
      uniqueKeys: false,
      merge: true,
      logLevel: 'error',
    });
    const [fault] = [...document.errors, ...document.warnings];
    if (fault) {
      throw new InputError(`this is not valid YAML: ${fault.message}`, {
        file,
        line: lineCounter.linePos(fault.pos[0]).line,
      });
    }
    walk(document.contents, []);
    return { value: document.toJS(), places };
  } catch (error) {
    throw isInputError(error) ? error : new InputError(`this is not valid YAML: ${messageOf(error)}`, { file });
  }
}

/** Reads a flowgraph from YAML or JSON text. `file` is only for messages. */
export function parseFlowgraph(text: string, file?: string): Flowgraph {
  if (text.length > limits.flowgraphBytes) {
    throw new InputError(`a flowgraph may have ${limits.flowgraphBytes} bytes at most`, { file });
  }
  const { value, places } = parseYaml(text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'), file);
  if (!isMapping(value)) throw new InputError('this is not a flowgraph: it must have `blocks` and `connect`', { file });
  return readStructure(withOrigin(value, { file, places }));
}
