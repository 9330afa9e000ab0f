// Seeded edits of a library, and a program that uses all of its API.

import { typeText } from '../../../daemon/core/api/signature-text';
import { tokensOf } from '../../../daemon/core/linker/syntax/tokens';
import { outline } from '../../core/linker/in-memory';

const spliced = (text, { start, end }, replacement) => text.slice(0, start) + replacement + text.slice(end);
const inserted = (text, at, addition) => spliced(text, { start: at, end: at }, addition);
const otherType = (type) => (type && typeText(type) === 'string' ? 'bool' : 'string');
const renamed = (text, { start, end }, name) =>
  [...tokensOf(text)]
    .filter(
      (token) => token.text === name && token.start >= start && token.start < end && text[token.start - 1] !== '.',
    )
    .reduceRight((result, token) => spliced(result, token, `${name}_2`), text);
const unexported = (text, { extent }) => text.slice(0, extent.start) + text.slice(extent.start).replace(/^export /, '');

/** By the kind of declaration. Each gives the new text, or nothing where it does not apply. */
const edits = {
  function: {
    'rename a parameter': (text, f) =>
      f.signature.parameters[0] && renamed(text, f.extent, f.signature.parameters[0].name),
    'edit a body': (text, f) => text[f.bodyStart] === '{' && inserted(text, f.bodyStart + 1, ' let unused_2 = 1\n'),
    'add a comment': (text, f) => inserted(text, f.extent.start, '/// More words.\n'),
    'add a function': (text) => `${text}\nexport fun added_2(n: int): int { return n }\n`,
    'add a private function': (text) => `${text}\nfun added_2(n: int): int { return n }\n`,
    'go through an alias': (
      text,
      {
        signature: {
          parameters: [first],
        },
      },
    ) =>
      /^(int|string|bool|float)$/.test(first?.type?.name) &&
      `${spliced(text, first.type, 'Alias_2')}`.replace(
        /^((?:package|import) .*\n|\s*\n)*/,
        `$&type Alias_2 = ${first.type.name}\n`,
      ),
    'export a function': (text, f) => !f.exported && inserted(text, f.extent.start, 'export '),
    'unexport a function': (text, f) => f.exported && unexported(text, f),
    'rename a function': (text, f) => renamed(text, { start: 0, end: text.length }, f.name),
    'add a parameter': (text, f) =>
      inserted(text, text.indexOf('(', f.end) + 1, f.signature.parameters[0] ? 'more: bool, ' : 'more: bool'),
    'change a parameter': (text, { signature: { parameters } }) =>
      parameters.at(-1)?.type && spliced(text, parameters.at(-1).type, otherType(parameters.at(-1).type)),
    'change a result': (text, { signature: { returnType } }) =>
      returnType && spliced(text, returnType, otherType(returnType)),
    'make a result optional': (text, { signature: { returnType } }) =>
      returnType?.kind === 'named' && inserted(text, returnType.end, '?'),
  },
  struct: {
    'add a field': (text, { fields: [first] }) => first && inserted(text, first.extent.end, '\n  added_2: int'),
    'rename a field': (text, { fields }) => fields[0] && inserted(text, fields.at(-1).end, '_2'),
    'change a field': (text, { fields: [first] }) => first && spliced(text, first.type, otherType(first.type)),
    'swap two fields': (text, { fields }) => swapped(text, fields),
    'add a method': (text, { extent }) => inserted(text, extent.end - 1, '\n  fun added_2(): int { return 1 }\n'),
    'remove a method': (text, { methods: [first] }) => first && spliced(text, first.extent, ''),
    'rename a type': (text, { name }) => renamed(text, { start: 0, end: text.length }, name),
    'unexport a type': (text, type) => type.exported && unexported(text, type),
  },
  union: {
    'add a variant': (text, { extent }) => inserted(text, extent.end, ' | Added_2'),
    'rename a variant': (text, { variants }) => inserted(text, variants.at(-1).end, '_2'),
    'swap two variants': (text, { variants }) => swapped(text, variants),
  },
  variant: {
    "change a variant's field": (text, { fields: [first] }) =>
      first && spliced(text, first.type, otherType(first.type)),
    "rename a variant's field": (text, { fields: [first] }) => first && inserted(text, first.end, '_2'),
  },
  variable: {
    'change a value': (text, { value }) =>
      value && spliced(text, value, text.slice(value.start, value.end).replace(/\b\d+\b/, '7')),
    "change a value's type": (text, { value, type }) =>
      value && !type && spliced(text, value, text[value.start] === '"' ? '1' : '"one"'),
    'swap let and var': (text, { start, isMutable }) =>
      spliced(text, { start: start - 4, end: start }, isMutable ? 'let ' : 'var '),
  },
};

function swapped(text, [first, second]) {
  const textOf = ({ extent }) => text.slice(extent.start, extent.end);
  return second && spliced(spliced(text, second.extent, textOf(first)), first.extent, textOf(second));
}

export function randomEdit(files, pick) {
  for (;;) {
    const path = pick(Object.keys(files));
    const declaration = pick(outline(files[path]).declarations);
    const [name, edit] = pick(Object.entries(edits[declaration?.kind] ?? {})) ?? [];
    const text = edit?.(files[path], declaration);
    if (text && text !== files[path]) return { name, files: { ...files, [path]: text } };
  }
}

/** An author would go on to adapt the library's own code. Empty bodies stand in for that work. */
export function withoutBodies(text) {
  const { declarations, tests } = outline(text);
  const functions = declarations.flatMap((each) => (each.kind === 'function' ? each : (each.methods ?? [])));
  const cuts = [
    ...functions.map(({ bodyStart, extent }) => ({ start: bodyStart, end: extent.end, by: '{}' })),
    ...tests.map((test) => ({ ...test, by: '' })),
  ];
  return cuts.sort((a, b) => b.start - a.start).reduce((result, cut) => spliced(result, cut, cut.by), text);
}

/**
 * Written from the syntax tree alone, so that it owes nothing to the model that it judges. A client cannot write a type
 * that is not exported, so the library gets a function for each, from which the client has a value to pass.
 */
export function clientOf(files, typeOfConstant) {
  const declarations = Object.values(files).flatMap((text) => outline(text).declarations);
  const isHidden = ({ exported, kind }) => !exported && kind !== 'function' && kind !== 'variable';
  const hidden = new Map(declarations.filter(isHidden).map((each) => [each.name, each]));
  const canName = (type) =>
    !typeText(type)
      .split(/\W+/)
      .some((word) => hidden.has(word));
  const samples = [];
  const sampleOf = (text) => `lib.sample_${samples.includes(text) ? samples.indexOf(text) : samples.push(text) - 1}()`;
  let count = 0;
  const withValues = (typed, body) => {
    const values = typed.map(({ type }, index) => ({
      name: `v${index}`,
      text: type ? typeText(type) : 'any',
      isNamed: !type || canName(type),
    }));
    const parameters = values.flatMap(({ name, text, isNamed }) => (isNamed ? `${name}: ${text}` : []));
    const obtained = values.flatMap(({ name, text, isNamed }) => (isNamed ? [] : `var ${name} = ${sampleOf(text)}\n`));
    return `fun use_${count++}(${parameters}) {\n${obtained.join('')}${body(values.map(({ name }) => name))}\n}`;
  };
  const held = (value, type, depth = 0) => {
    const name = `r${count++}`;
    if (!type) return value;
    if (canName(type)) return `let ${name}: ${typeText(type)} = ${value}`;
    if (type.name === 'list') return `for ${name} in ${value} {\n${held(name, type.arguments[0], depth)}\n}`;
    const struct = depth < 3 && hidden.get(type.name);
    if (depth === 0) return `var ${name} = ${sampleOf(typeText(type))}\n${name} = ${value}\n${held(value, type, 1)}`;
    return [
      `let ${name} = ${value}`,
      ...(struct?.fields ?? []).map((field) => held(`${name}.${field.name}`, field.type, depth + 1)),
    ].join('\n');
  };
  const called = (callee, { signature: { parameters, returnType } }, self = []) =>
    withValues([...parameters, ...self], (values) =>
      held(`${callee(values.at(-1))}(${values.slice(0, parameters.length)})`, returnType),
    );
  const built = ({ name, fields }) =>
    withValues(
      fields,
      (values) =>
        `let built = lib.${name}${fields[0] ? ` { ${fields.map((field, index) => `${field.name}: ${values[index]}`)} }` : ''}`,
    );
  const own = ({ name }) => [{ type: { kind: 'named', qualifier: 'lib', name, arguments: [] } }];
  const uses = {
    function: (f) => called(() => `lib.${f.name}`, f),
    variable: ({ name, type, isMutable }) => {
      const known = type ?? typeOfConstant(name);
      return (
        withValues([], () => held(`lib.${name}`, known)) +
        (isMutable && known ? `\n${withValues([{ type: known }], ([value]) => `lib.${name} = ${value}`)}` : '')
      );
    },
    struct: (type) =>
      [
        type.fields[0] ? built(type) : '',
        withValues(own(type), ([value]) =>
          type.fields.map((field) => held(`${value}.${field.name}`, field.type)).join('\n'),
        ),
        ...type.methods.map((method) => called((self) => `${self}.${method.name}`, method, own(type))),
      ].join('\n'),
    union: (type) => {
      const arms = type.variants.map(
        ({ name, fields }) => `lib.${name}${fields[0] ? `(${fields.map((_, index) => `f${index}`)})` : ''} => 1`,
      );
      return withValues(own(type), ([value]) => `let covered = match ${value} {\n${arms.join('\n')}\n}`);
    },
    variant: built,
    alias: (type) => withValues(own(type), ([value]) => held(value, type.type)),
  };
  const client = declarations.flatMap((each) => (each.exported ? uses[each.kind](each) : [])).join('\n');
  const added = samples.map((text, index) => `\nexport fun sample_${index}(): ${text} {}`).join('');
  return { client, library: { ...files, 'main.mochi': files['main.mochi'] + added } };
}
