// Seeded programs of three modules, in which each function prints its name and then calls others in some roundabout way.

const apply = 'fun apply(f: fun(): int): int { let result = f()\nreturn result }';

export function callingProgram(pick) {
  const functions = [];
  /** How each function so far is named, and run, from a module. Only earlier ones are called, so every program ends. */
  const targets = [];
  let serial = 0;
  const statement = (module, isInMethod = false) => {
    // The compiler checks methods before it knows any global.
    const target = pick(targets.filter(({ kind }) => !isInMethod || kind !== 'constant'));
    if (!target) return '';
    const name = `${target.module === module ? '' : `${target.module}.`}${target.name}`;
    const local = `v${serial++}`;
    if (target.kind === 'method') return `let ${local} = ${name} { n: 1 }\nprint(${local}.${target.method}())`;
    if (target.kind === 'maker') return `let ${local} = ${name}()\nprint(${local}())`;
    return pick([
      `print(${name}())`,
      `let ${local} = ${name}\nprint(${local}())`,
      `print(apply(${name}))`,
      `let ${local} = fun(): int { return ${name}() + 1 }\nprint(apply(${local}))`,
      `for ${local} in [${name}] { print(apply(${local})) }`,
      `print(match 1 { 1 => ${name}()  _ => 0 })`,
      `if 1 > 2 { print(${name}()) }`,
      '',
    ]);
  };
  const body = (module, name) => {
    functions.push(name);
    return `{\nprint("${name}")\n${statement(module, name.includes('.'))}\nreturn 1\n}`;
  };
  const declaration = (module) => {
    const kind = pick(['function', 'function', 'method', 'maker', 'constant']);
    const name = `${kind === 'method' ? 'T' : 'f'}${serial++}`;
    const method = pick(['go', 'run']);
    const text = {
      function: () => `export fun ${name}(): int ${body(module, name)}`,
      method: () => `export type ${name} { n: int\nfun ${method}(): int ${body(module, `${name}.${method}`)} }`,
      maker: () =>
        `fun made_${name}(): int ${body(module, `made_${name}`)}\nexport fun ${name}(): fun(): int { return made_${name} }`,
      constant: () => `export let ${name} = fun(): int ${body(module, name)}`,
    }[kind]();
    targets.push({ module, name, kind, method });
    return text;
  };
  const library = (module, imports) =>
    [
      imports,
      apply,
      ...Array.from({ length: 6 }, () => declaration(module)),
      pick([true, false]) ? statement(module) : '',
    ].join('\n');
  const files = { 'low.mochi': library('low', ''), 'high.mochi': library('high', 'import "./low"') };
  const app = ['import "./low"', 'import "./high"', apply, statement('app'), statement('app')].join('\n');
  return { files: { ...files, 'main.mochi': app }, functions };
}
