import { typeDefinitionOf } from '../../../core/linker/binding';
import {
  type Declared,
  docCommentOf,
  type Field,
  isType,
  type Signature,
  type TypeNode,
} from '../../../core/linker/syntax/declarations';
import type { Export, Library } from './library';

/** `index.d.ts`, from Mochi's own signatures. Each name is declared with a `$`, so that it may be a reserved word. */
export function typeDeclarations({ exports }: Library): string {
  const declarations = exports.map((item) => new Declarer(exports, item).declaration());
  const names = exports.map(({ name, declaration }) => `  ${isType(declaration) ? 'type ' : ''}$${name} as ${name},\n`);
  return `${declarations.join('\n')}\n\nexport {\n${names.join('')}};\n`;
}

const primitives: ReadonlyMap<string, string> = new Map(
  Object.entries({
    int: 'number',
    int64: 'number',
    float: 'number',
    bigint: 'bigint',
    string: 'string',
    bool: 'boolean',
    void: 'void',
  }),
);

class Declarer {
  constructor(
    private readonly exports: readonly Export[],
    private readonly item: Export,
  ) {}

  declaration(): string {
    return this.#doc(this.item.declaration, '') + this.#statement(`$${this.item.name}`);
  }

  #statement(name: string): string {
    const { declaration, spelling, outline } = this.item;
    switch (declaration.kind) {
      case 'function':
        return `declare function ${name}${this.#signature(declaration.signature)};`;
      case 'variable': {
        const { type, value, isMutable } = declaration;
        const text = value ? outline.file.text.slice(value.start, value.end) : '';
        return `declare ${isMutable ? 'let' : 'const'} ${name}: ${type ? this.#type(type) : typeOfLiteral(text)};`;
      }
      case 'alias':
        return `type ${name} = ${this.#type(declaration.type)};`;
      case 'union':
        return `type ${name} = ${declaration.variants.map((variant) => this.#nameOf(variant)).join(' | ')};`;
      case 'variant':
        return `interface ${name} {\n  tag: ${JSON.stringify(spelling)};\n${this.#fields(declaration.fields)}}`;
      case 'struct': {
        const methods = declaration.methods.map(
          (method) =>
            `${this.#doc(method, '  ')}  ${JSON.stringify(method.name)}${this.#signature(method.signature)};\n`,
        );
        return `interface ${name} {\n${this.#fields(declaration.fields)}${methods.join('')}}`;
      }
    }
  }

  #signature({ parameters, returnType }: Signature): string {
    const typed = parameters.map(({ name, type }) => `${reserved.has(name) ? `${name}_` : name}: ${this.#type(type)}`);
    return `(${typed.join(', ')}): ${returnType ? this.#type(returnType) : 'void'}`;
  }

  #fields(fields: readonly Field[]): string {
    return fields.map((field) => `${this.#doc(field, '  ')}  ${field.name}: ${this.#type(field.type)};\n`).join('');
  }

  #type(type: TypeNode | undefined): string {
    switch (type?.kind) {
      case undefined:
        return 'unknown';
      case 'optional':
        return `(${this.#type(type.type)} | null)`;
      case 'record':
        return `{ ${type.fields.map((field) => `${field.name}: ${this.#type(field.type)}`).join('; ')} }`;
      case 'function': {
        const parameters = type.parameters.map((each, index) => `argument${index + 1}: ${this.#type(each)}`);
        return `((${parameters.join(', ')}) => ${type.returnType ? this.#type(type.returnType) : 'void'})`;
      }
      case 'named': {
        const definition = typeDefinitionOf(this.item.module, this.item.outline, type);
        if (definition) return this.#nameOf(definition.declaration);
        const [first, second] = [this.#type(type.arguments[0]), this.#type(type.arguments[1])];
        if (type.name === 'list') return `${first}[]`;
        if (type.name === 'map') return `Record<${first === 'number' ? first : 'string'}, ${second}>`;
        return primitives.get(type.name) ?? 'unknown';
      }
    }
  }

  #nameOf(declared: Declared): string {
    const item = this.exports.find(({ declaration }) => declaration === declared);
    return item ? `$${item.name}` : 'unknown';
  }

  #doc(declared: Declared, indent: string): string {
    const lines = docCommentOf(this.item.outline.file, declared)?.replaceAll('*/', '*\\/').split('\n');
    return lines ? `${indent}/** ${lines.join(`\n${indent} * `)} */\n` : '';
  }
}

function typeOfLiteral(text: string): string {
  if (/^-?\d[\w.+-]*$/.test(text)) return 'number';
  if (/^"(?:[^"\\]|\\.)*"$/.test(text)) return 'string';
  return text === 'true' || text === 'false' ? 'boolean' : 'unknown';
}

const reserved: ReadonlySet<string> = new Set(
  `arguments await case catch class const debugger default delete do enum eval extends finally function implements
   instanceof interface new null private protected public static super switch this throw try typeof void with
   yield`.split(/\s+/),
);
