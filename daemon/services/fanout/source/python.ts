import type { Files } from '../drivers/driver';
import type { Export, Library } from './library';
import { spellingIn, withoutHeader } from './output';

/** The back end's output is a script's. This gives a package whose `__init__` holds only what Mochi exports. */
export function pythonPackage(library: Library, output: string, name: string): Files {
  const code = withDistinctVariants(library, withoutHeader(output, '#').replace(interpreterSettings, ''));
  const defined = new Set(Array.from(code.matchAll(topLevelName), ([, a, b]) => a ?? b));
  const items = library.exports.filter(({ declaration: { kind } }) => kind !== 'alias' && kind !== 'union');
  const ownName = (item: Export): string => spellingIn(defined, item, `${item.spelling}_`);
  const isLive = ({ declaration }: Export): boolean => declaration.kind === 'variable' && declaration.isMutable;

  const imports = items
    .filter((item) => !isLive(item))
    .map((item) => `from ._lowered import ${ownName(item)} as ${publicName(item)}`);
  const unions = library.exports.flatMap((item) => unionOf(library, item));
  const variables = items.filter(isLive).map((item) => [publicName(item), ownName(item)]);
  const all = library.exports.filter(({ declaration }) => declaration.kind !== 'alias').map(publicName);
  const sections = [
    [...(unions.length > 0 ? ['import typing as _typing'] : []), 'from . import _lowered', ...imports],
    unions,
    [`__all__ = ${JSON.stringify(all)}`],
    variables.length > 0 ? [`_variables = ${JSON.stringify(Object.fromEntries(variables))}`, readsVariables] : [],
  ];
  const init = sections.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
  return new Map([
    [`${name}/__init__.py`, init],
    [`${name}/_lowered.py`, code],
  ]);
}

/** Fit for a script. In a library they would change the program that imports it. */
const interpreterSettings =
  /^if (hasattr\(sys, "(set_int_max_str_digits|setrecursionlimit)"\)|os\.path\.dirname\(__file__\) in sys\.path):\n.*\n/gm;

const topLevelName = /^(?:(?:def|class) ([^\s(:]+)|([^\s=:]+)(?::[^=\n]+)? = )/gm;

const readsVariables = `

def __getattr__(name):
    if name in _variables:
        return _lowered.__dict__[_variables[name]]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")`;

/** The back end makes every variant without fields `None`, so a `match` would take each for the first. */
function withDistinctVariants({ variants }: Library, code: string): string {
  const names = new Map(variants.flatMap(({ spelling, name, hasFields }) => (hasFields ? [] : [[spelling, name]])));
  return code.replace(/^(\S+) = None$/gm, (line, spelling: string) => {
    const name = names.get(spelling) ?? names.get(spelling.replace(/_$/, ''));
    if (name === undefined) return line;
    const members = `{"__repr__": lambda _: ${JSON.stringify(name)}, "__reduce__": lambda _: ${JSON.stringify(spelling)}}`;
    return `${spelling} = __import__("builtins").type(${JSON.stringify(name)}, (), ${members})()`;
  });
}

/** For annotations and `isinstance`. */
function unionOf({ exports }: Library, union: Export): string[] {
  const { declaration } = union;
  if (declaration.kind !== 'union') return [];
  const classes = exports.flatMap((item) => {
    const variant = declaration.variants.find((each) => each === item.declaration);
    return variant ? publicName(item) + (variant.fields.length > 0 ? '' : '.__class__') : [];
  });
  return [`${publicName(union)} = _typing.Union[${classes.join(', ')}]`];
}

const keywords: ReadonlySet<string> = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
   import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

function publicName({ name }: Pick<Export, 'name'>): string {
  return keywords.has(name) ? `${name}_` : name;
}

/** What `import` takes for a distribution's name. */
export function importName(distribution: string): string {
  return publicName({ name: distribution.toLowerCase().replace(/[.-]+/g, '_').replace(/^\d/, '_$&') });
}
