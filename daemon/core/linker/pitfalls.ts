// Code that the compiler accepts and gets wrong, with or without linking. docs/reference/imports.md has the list.

import type { Warning } from '../../../protocol/problem';
import { getOrAdd } from '../model/collections';
import { placeOf, type Span } from '../model/source-file';
import { keptMentions, type Module } from './module';
import { type Namespace, namespaceOf } from './namespace';
import type { Declaration, Named } from './syntax/declarations';
import type { Mention } from './syntax/mentions';
import { type Outline, type Pitfall, statementsOf } from './syntax/outline';
import { endOfCall, tokenAt, tokensOf } from './syntax/tokens';
import { literalOf } from './usage';

const mostPerFile = 100;

interface Finding extends Pick<Warning, 'message' | 'hint'> {
  readonly place: Span;
}

export function pitfallsOf(module: Module): Warning[] {
  const assigners = assignersIn(module);
  return module.outlines.flatMap((outline) => {
    const warnings: Warning[] = [];
    for (const { place, ...text } of findingsIn(module, outline, assigners)) {
      if (warnings.push({ ...text, ...placeOf(outline.file, place) }) === mostPerFile) break;
    }
    return warnings;
  });
}

function* findingsIn(module: Module, outline: Outline, assigners: Assigners): Generator<Finding> {
  for (const place of outline.pitfalls) yield { place, ...shapes[place.kind] };
  yield* misreadNames(module, outline);
  yield* misreadFields(outline);
  yield* staleReads(namespaceOf(module), outline, assigners);
  yield* foldedArguments(outline);
}

const shapes: Record<Pitfall['kind'], Omit<Finding, 'place'>> = {
  'field of an expression': {
    message: 'the compiler drops a field that follows an index, a call or a bracket, and gives the whole value',
    hint: 'bind the value with `let`, and read the field from that name',
  },
  'missing return': {
    message: 'this function can end without `return`, and the compiler then gives an unrelated value',
    hint: 'end it with a `return`',
  },
  'nested pattern': {
    message: 'the compiler ignores a pattern inside a pattern, so this matches anything',
    hint: 'bind it to a name, and `match` on that',
  },
  'block in a match': {
    message: 'the compiler never runs a block in the arm of a `match`',
    hint: 'move it into a function, and call that',
  },
};

function* misreadNames(module: Module, outline: Outline): Generator<Finding> {
  const { types, values } = namespaceOf(module);
  for (const place of keptMentions(module, outline)) {
    const { name, role, meaning, member, inFunction } = place;
    if (member || typeof meaning !== 'string') continue;
    const type = values.has(name) ? undefined : types.get(name)?.declaration;
    if (role === 'call' && meaning === 'module' && (type?.kind === 'variant' || type?.kind === 'struct')) {
      yield {
        place,
        message: `the compiler gives \`nil\` for \`${name}(...)\``,
        hint: `write \`${literalOf(name, type)}\``,
      };
    } else if (role === 'subpattern' && meaning === 'local' && type?.kind === 'variant') {
      yield { place, ...shapes['nested pattern'] };
    } else if (role === 'pattern' && !type && (meaning !== 'module' || values.has(name))) {
      const hint = 'compare with `==` in an `if`, or write `_` to match anything';
      yield { place, message: `the compiler takes \`${name}\` for a variant here, so this arm never matches`, hint };
    } else if (meaning === 'local' && inFunction && (role === 'constant' || role === 'assignment')) {
      if (values.get(name)?.declaration.kind !== 'variable') continue;
      yield {
        place,
        message: `the compiler also stores this in the top-level \`${name}\``,
        hint: 'rename one of the two',
      };
    }
  }
}

function* misreadFields({ declarations, mentions }: Outline): Generator<Finding> {
  const hint = 'write a function that takes the value as a parameter';
  for (const type of declarations) {
    if (type.kind !== 'struct' || type.fields.length < 2) continue;
    const later = new Set(type.fields.slice(1).map(({ name }) => name));
    for (const method of type.methods) {
      const place = [...mentions.within(method.extent)].find(({ name, role }) => role === 'value' && later.has(name));
      if (place) yield { place, message: "in a method, the compiler reads only the type's first field rightly", hint };
      else if (method.signature.parameters.length > 0) {
        yield {
          place: method,
          message: 'the compiler can mix up the arguments of a method whose type has several fields',
          hint,
        };
      }
    }
  }
}

/** The private variables that each function assigns. Linking keeps exported ones up to date. */
type Assigners = ReadonlyMap<Declaration, ReadonlySet<Declaration>>;

function assignersIn(module: Module): Assigners {
  const assigners = new Map<Declaration, Set<Declaration>>();
  for (const outline of module.outlines) {
    for (const declaration of outline.declarations.filter(({ kind }) => kind === 'function')) {
      for (const mention of outline.mentions.within(declaration.extent)) {
        const variable = mention.role === 'assignment' && namespaceOf(module).entryFor(outline, mention)?.declaration;
        if (variable && !variable.exported) getOrAdd(assigners, declaration, () => new Set()).add(variable);
      }
    }
  }
  return assigners;
}

function* staleReads(namespace: Namespace, outline: Outline, assigners: Assigners): Generator<Finding> {
  if (assigners.size === 0) return;
  /** For each variable, the call after which the copy here is old. */
  const atTopLevel = new Map<Declaration, Named>();
  for (const statement of statementsOf(outline)) {
    const inStatement = new Map<Declaration, Named>();
    for (const place of outline.mentions.within(statement)) {
      const stale = place.inFunction || place.inTest ? inStatement : atTopLevel;
      const declaration = namespace.entryFor(outline, place)?.declaration;
      if (!declaration) continue;
      for (const variable of place.role === 'call' ? (assigners.get(declaration) ?? []) : []) {
        if (!stale.has(variable)) stale.set(variable, { ...place, end: endOfCall(outline.file.text, place.end) });
      }
      const call = stale.get(declaration);
      if (!call || place.start < call.end) continue;
      stale.delete(declaration);
      if (place.role !== 'value') continue;
      const message = `the compiler gives the value that \`${place.name}\` had before \`${call.name}\` assigned it`;
      yield { place, message, hint: 'read it through a function that returns it, or `export` it' };
    }
  }
}

const foldedBuiltins = new Set(['str', 'len', 'int', 'upper', 'lower']);

/** The compiler remembers `let n = 5` beyond its function, for any later `str(n)`. */
function* foldedArguments(outline: Outline): Generator<Finding> {
  const { text } = outline.file;
  const literalIn = new Map<string, Span>();
  for (const statement of statementsOf(outline)) {
    let callee: Mention | undefined;
    for (const place of outline.mentions.within(statement)) {
      const { name, role, isArgument, inFunction } = place;
      if (role === 'constant' && inFunction && isGivenLiteral(text, place)) literalIn.set(name, statement);
      const isOnlyArgument = isArgument && callee?.argumentCount === 1 && tokenAt(text, callee.end).end === place.start;
      if (callee && isOnlyArgument && place.meaning === 'local' && (literalIn.get(name) ?? statement) !== statement) {
        const message = `the compiler computes \`${callee.name}(${name})\` with the \`let ${name}\` of an earlier function`;
        yield { place, message, hint: 'rename one of the two' };
      }
      callee = role === 'call' && foldedBuiltins.has(name) ? place : undefined;
    }
  }
}

function isGivenLiteral(text: string, name: Span): boolean {
  const [equals, value, next] = tokensOf(text, name.end);
  const isLiteral = value?.kind === 'number' || value?.kind === 'string';
  return equals?.text === '=' && isLiteral && (next?.kind !== 'symbol' || next.text === '}');
}
