// Small programs of several packages that draw all their names from one small pool, each written twice: as packages,
// and as one file that meets none of the compiler's faults, because its names are unique and no call is last.

import { seededDraws } from '../../bench/workloads/shapes.mjs';

const valueRoles = 'limit counter bump pick score loop calc first second local closure'.split(' ');
const valuePool = 'a b n k acc size step total value count sum'.split(' ');
const typeRoles = 'Union Struct Plain Other Holder'.split(' ');
const typePool = 'Box Shape On Off Some Pair'.split(' ');

export function generateProgram(seed: number) {
  const draw = seededDraws(seed * 7919 + 1);
  const libraries = ['north', 'south', 'east'].slice(0, 1 + draw(3));
  const names = new Map([...libraries, 'app'].map((name) => [name, drawNames(draw)]));
  const write = (isLinked: boolean) =>
    Array.from(names.keys(), (name, index) => {
      const imports = libraries.slice(0, index);
      const writer = new Writer(seededDraws(seed * 104_729 + index + 1), names, name, isLinked);
      return { name, imports, ...writer.module(imports) };
    });
  return {
    packages: write(true).map(({ name, imports, declarations, code }) => {
      const head = imports.map((other) => `import "${other}"`);
      // Half of the packages have their declarations strewn over three files.
      const files = draw(2) === 0 ? ['main'] : ['a', 'main', 'z'];
      const homes = declarations.map(() => files[draw(files.length)]);
      const textOf = (file: string) =>
        [
          `package ${name}`,
          ...head,
          ...declarations.filter((_, at) => homes[at] === file),
          ...(file === 'main' ? code : []),
        ].join('\n');
      return { name, imports, files: Object.fromEntries(files.map((file) => [`src/${file}.mochi`, textOf(file)])) };
    }),
    oneFile: write(false)
      .flatMap(({ declarations, code }) => [...declarations, ...code])
      .join('\n'),
  };
}

function drawNames(draw): Record<string, string> {
  const deal = (roles: string[], pool: string[]) => {
    const left = [...pool];
    return roles.map((role) => [role, left.splice(draw(left.length), 1)[0]]);
  };
  const names = Object.fromEntries([...deal(valueRoles, valuePool), ...deal(typeRoles, typePool)]);
  // Even in one file, a local function cannot have a builtin's name.
  return /^(count|sum)$/.test(names.closure) ? { ...names, closure: 'apply' } : names;
}

/** Makes the same draws for both forms. */
class Writer {
  constructor(
    private readonly draw,
    private readonly names: Map<string, Record<string, string>>,
    private readonly own: string,
    private readonly isLinked: boolean,
  ) {}

  module(imports: string[]) {
    const { draw, own } = this;
    const {
      limit,
      counter,
      bump,
      pick,
      score,
      loop,
      calc,
      first,
      second,
      local,
      closure,
      Union,
      Struct,
      Plain,
      Other,
      Holder,
    } = Object.fromEntries([...valueRoles, ...typeRoles].map((role) => [role, this.#name(own, role)]));
    const value = (...locals: string[]) => this.#expression(2, imports, locals);
    const again = this.#return(`${loop}(${first} - 1, (${second} + ${this.#read(own)} + ${bump}(1, 0)) % 1000)`);
    const repeat = [again, `for round in 0..3 { if round == 1 { ${again} } } return 0`][draw(2)];
    const declarations = [
      `type ${Union} = ${Plain} | ${Other} | ${Holder}(held: int)`,
      `type ${Struct} { x: int  y: int }`,
      `let ${limit} = ${draw(9)}${imports.map((other) => ` + ${this.#name(other, 'limit')}`).join('')}`,
      `var ${counter} = ${draw(9)}`,
      `fun ${bump}(${first}: int, ${second}: int): int { ${counter} = (${counter} + ${first} + ${second}) % 1000  return ${counter} }`,
      ...(this.isLinked ? [] : this.#accessors()),
      `fun ${pick}(${first}: int, ${second}: int): ${Union} {
        if ${first} % 3 == 0 { ${this.#return(this.#plain(own, 'Plain'))} }
        if ${first} % 3 == 1 { ${this.#return(this.#plain(own, 'Other'))} }
        return ${Holder} { held: ${first} + ${second} } }`,
      `fun ${score}(${first}: ${Union}, ${local}: bool): int {
        return match ${first} { ${Plain} => ${draw(99)}  ${Other} => ${value()}  ${Holder}(${second}) => ${value(second)} } }`,
      `fun ${loop}(${first}: int, ${second}: int): int { if ${first} <= 0 { return ${second} } ${repeat} }`,
      `fun ${calc}(${first}: int, unused: bool): int {
        let ${local} = ${100 + draw(900)}
        let point = ${Struct} { x: ${value(first)}, y: ${local} }
        let ${closure} = fun(${second}: int): int { ${this.#return(`${loop}(2, ${second} + point.x + ${local})`)} }
        ${this.#return(`${closure}(${value(first)} + point.y)`)} }`,
    ];
    const reach = [...imports, own];
    const code = Array.from({ length: own === 'app' ? 6 : 1 }, () => {
      const target = reach[draw(reach.length)];
      const print = `print("${own}", ${this.#expression(3, reach, [])}, ${this.#read(target)})`;
      return draw(3) === 0 ? `${this.#write(target, `${this.#read(target)} + 1`)} ${print}` : print;
    });
    return { declarations: declarations.map((text) => (this.isLinked ? `export ${text}` : text)), code };
  }

  #expression(depth: number, modules: string[], locals: string[]): string {
    const { draw } = this;
    const inner = () => this.#expression(depth - 1, modules, locals);
    const module = modules[draw(modules.length + 1) % Math.max(1, modules.length)];
    const name = (role: string) => this.#name(module, role);
    const leaves = [
      () => String(draw(50)),
      () => this.#name(module ?? this.own, 'limit'),
      () => this.#read(module ?? this.own),
      ...locals.flatMap((local) => [() => local, () => `len(str(${local}))`]),
    ];
    const calls = [
      () => `(${inner()} + ${inner()})`,
      () => `${name('bump')}(${inner()}, 1)`,
      () => `${name('calc')}(${inner()}, true)`,
      () => `${name('loop')}(${draw(4)}, ${inner()})`,
      () => `${name('score')}(${name('pick')}(${inner()}, 2), true)`,
      () => `${name('score')}(${this.#plain(module, ['Plain', 'Other'][draw(2)])}, true)`,
      () =>
        `(match ${name('pick')}(${inner()}, 0) { ${name('Holder')}(inside) => inside  ${name('Other')} => 7  _ => 8 })`,
    ];
    const choices = depth > 0 && module ? calls : leaves;
    return choices[draw(choices.length)]();
  }

  #name(module: string, role: string) {
    if (!this.isLinked) return `${role}_of_${module}`;
    return `${module === this.own ? '' : `${module}.`}${this.names.get(module)[role]}`;
  }

  #return(call: string) {
    return this.isLinked ? `return ${call}` : `let result = ${call}  return result`;
  }

  #plain(module: string, role: string) {
    return this.isLinked ? this.#name(module, role) : `make_${this.#name(module, role)}()`;
  }

  #read(module: string) {
    return this.isLinked ? this.#name(module, 'counter') : `get_${module}()`;
  }

  #write(module: string, value: string) {
    return this.isLinked ? `${this.#name(module, 'counter')} = ${value}` : `set_${module}(${value})`;
  }

  #accessors() {
    const [counter, union, ...plain] = ['counter', 'Union', 'Plain', 'Other'].map((role) => this.#name(this.own, role));
    return [
      `fun get_${this.own}(): int { return ${counter} }`,
      `fun set_${this.own}(to: int) { ${counter} = to }`,
      ...plain.map((variant) => `fun make_${variant}(): ${union} { return ${variant} }`),
    ];
  }
}
