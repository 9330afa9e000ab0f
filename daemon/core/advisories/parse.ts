import { CST, type Document, isNode, isScalar, Lexer, type Node, Parser, parseDocument, visit } from 'yaml';
import { ProblemError } from '../../../protocol/problem';
import { Field, type Finding, isTable } from '../manifest/field';
import type { KeyPath } from '../manifest/manifest';
import { textOf } from '../model/decode-text';
import { maxNesting } from '../model/nesting';
import type { AbsolutePath } from '../model/path';
import { placeOf, type Span } from '../model/source-file';
import { type Advisory, maxAdvisoryBytes } from './advisory';
import { code } from './fields';
import { readNative } from './read-native';
import { isOsv, readOsv } from './read-osv';

/** Reads Mochi's own YAML, or OSV as JSON or YAML. `origin` is the file's path or URL. A fault is `M057_ADV_E003`. */
export function parseAdvisory(bytes: Uint8Array, origin: string): Advisory {
  if (bytes.length > maxAdvisoryBytes) throw malformed(origin, 'it is larger than the limit of 1 MiB', 'shorten it');
  const text = textOf(bytes);
  if (text === undefined) throw malformed(origin, 'it is not text in UTF-8 or UTF-16', 'save it as UTF-8');
  const refuse = (message: string, hint: string, span: Span = { start: 0, end: 0 }): never => {
    const place = placeOf({ path: origin as AbsolutePath, text, encoding: 'utf-8' }, span);
    throw new ProblemError({ ...malformed(origin, message, hint).problem, ...place });
  };

  const tooDeep = `it nests deeper than the limit of ${maxNesting} levels`;
  if (nestsTooDeeply(text)) refuse(tooDeep, 'flatten the value');
  // The library's own search for a repeated key takes quadratic time.
  const document = parseDocument(text, {
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: 'error',
  });
  for (const { code, message, pos } of document.errors) {
    const span = { start: pos[0], end: pos[1] };
    if (code === 'MULTIPLE_DOCS') refuse('it holds several documents', 'give each advisory a file of its own', span);
    const hint = 'fix the YAML; a value that starts with `@`, `>` or `*` needs quotes';
    refuse(
      message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()),
      hint,
      span,
    );
  }
  checkKeysAndAliases(document, (message, hint, node) => refuse(message, hint, spanOf(node)));
  const value = plainValueOf(document) ?? refuse('its aliases cannot be expanded', 'write the values out');
  if (!isTable(value)) refuse('it is not a mapping of keys to values', 'start it with `id:` and `package:`');

  const top = new Field(value, ({ message, hint, path }: Finding) => refuse(message, hint, spanAt(document, path)));
  return isOsv(value) ? readOsv(top) : readNative(top);
}

function malformed(origin: string, fault: string, hint: string): ProblemError {
  return new ProblemError({ code, message: `the advisory \`${origin}\` is malformed: ${fault}`, hint });
}

/** Asked of the parser's own stack, before anything recurses into the document. */
function nestsTooDeeply(text: string): boolean {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > maxNesting && parser.stack.filter(CST.isCollection).length > maxNesting) return true;
  }
  return false;
}

/** Each alias costs the library a pass over the document. */
const maxAliases = 200;

function checkKeysAndAliases(document: Document, refuse: (message: string, hint: string, at: Node) => never): void {
  let aliases = 0;
  visit(document, {
    Alias(_key, alias) {
      if (++aliases > maxAliases)
        refuse(`it has more than the limit of ${maxAliases} aliases`, 'write the values out', alias);
    },
    Map(_key, { items }) {
      const seen = new Set<unknown>();
      for (const key of items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(key.value)) refuse(`the key \`${key.value}\` is there twice`, 'keep one of the two', key);
        seen.add(key.value);
      }
    },
  });
}

/** Nothing where aliases form a loop, or multiply. Whatever spells "no value" is dropped. */
function plainValueOf(document: Document): unknown {
  const reviver = (_key: unknown, value: unknown): unknown =>
    value === null || (typeof value === 'string' && /^(|~|null)$/.test(value)) ? undefined : value;
  try {
    return document.toJS({ reviver }) ?? '';
  } catch {
    return undefined;
  }
}

/** Of the value, or else of the nearest one above it. */
function spanAt(document: Document, path: KeyPath): Span | undefined {
  const node = path.length > 0 ? document.getIn(path, true) : undefined;
  if (isNode(node) && node.range) return spanOf(node);
  return path.length > 0 ? spanAt(document, path.slice(0, -1)) : undefined;
}

function spanOf({ range }: Node): Span | undefined {
  return range ? { start: range[0], end: range[1] } : undefined;
}
