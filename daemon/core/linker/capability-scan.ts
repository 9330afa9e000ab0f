import type { Capability } from '../model/capability';
import type { SourceFile, Span } from '../model/source-file';
import { type Namespace, namespaceOf } from './namespace';
import type { Effect, Outline } from './syntax/outline';
import { stringValue } from './syntax/tokens';

export interface CapabilityUse {
  /** Absent for `eval`, which can use any of them. */
  readonly capability?: Capability;
  /** The construct as a user would name it, such as `fetch`. */
  readonly construct: string;
  readonly file: SourceFile;
  readonly span: Span;
}

/** What a module's own text shows that it needs, in order. Tests do not count, since no importer runs them. */
export function scanCapabilities(outlines: readonly Outline[]): CapabilityUse[] {
  const namespace = namespaceOf({ outlines });
  return outlines.flatMap((outline) => usesIn(outline, namespace));
}

/** The file that a `load`, `save` or `fetch` names, if it is a file and not a stream or an address. */
export function dataPathOf({ kind, literal }: Effect): string | undefined {
  const path = literal && stringValue(literal);
  if (path === undefined || path === '' || path === '-') return undefined;
  return kind === 'fetch' && /^(?!file:)[a-z][a-z\d+.-]*:/i.test(path) ? undefined : path;
}

function usesIn(outline: Outline, namespace: Namespace): CapabilityUse[] {
  const { file, effects, imports, mentions } = outline;
  const uses: CapabilityUse[] = [];
  const add = (capability: Capability | undefined, construct: string, { start, end }: Span): void => {
    uses.push({ capability, construct, file, span: { start, end } });
  };

  for (const effect of effects) {
    if (!effect.inTest) for (const capability of impliedBy(effect)) add(capability, effect.kind, effect);
  }
  for (const { specifier, inTest, span } of imports) {
    if (!inTest && specifier.kind === 'foreign') add('ffi', `import ${specifier.language}`, span);
  }
  for (const mention of mentions) {
    const { name, role, meaning, member, inTest } = mention;
    if (inTest || member || (role !== 'call' && role !== 'value') || !builtinCapabilities.has(name)) continue;
    const own = namespace.entryFor(outline, mention)?.declaration;
    // The compiler calls its own `now` and `eval` even where a variable hides them.
    const isBuiltin =
      role === 'call' && (name === 'now' || name === 'eval') ? own?.kind !== 'function' : meaning === 'module' && !own;
    if (isBuiltin) add(builtinCapabilities.get(name), `${name}()`, mention);
  }
  return uses.sort((a, b) => a.span.start - b.span.start);
}

/** The file functions are those of the compiler's later releases. */
const builtinCapabilities = new Map<string, Capability | undefined>([
  ['now', 'clock'],
  ['eval', undefined],
  ...['readFile', 'read_file', 'lines'].map((name) => [name, 'fs.read'] as const),
  ...['writeFile', 'write_file', 'appendFile', 'append_file', 'saveCSV'].map((name) => [name, 'fs.write'] as const),
]);

function impliedBy(effect: Effect): Capability[] {
  const namesFile = dataPathOf(effect) !== undefined;
  switch (effect.kind) {
    case 'fetch':
      return [namesFile ? 'fs.read' : 'net.dial'];
    case 'load':
      return namesFile ? ['fs.read'] : [];
    case 'save':
      return namesFile ? ['fs.write'] : [];
    case 'generate':
    case 'model':
      return ['env', 'net.dial'];
    case 'extern':
      return ['ffi'];
  }
}
