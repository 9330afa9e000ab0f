// Declarations as people read them: on one line, however they were written.

import type { Field, FunctionDeclaration, TypeDeclaration, TypeNode } from '../linker/syntax/declarations';

export function typeText(type: TypeNode): string {
  switch (type.kind) {
    case 'optional':
      return `${typeText(type.type)}?`;
    case 'record':
      return fieldsText(type.fields);
    case 'function':
      return `fun(${type.parameters.map(typeText).join(', ')})${annotationText(type.returnType)}`;
    case 'named': {
      const name = type.qualifier ? `${type.qualifier}.${type.name}` : type.name;
      return name + angled(type.arguments.map(typeText));
    }
  }
}

export function functionText({ name, signature }: FunctionDeclaration): string {
  const { typeParameters, parameters, returnType, effects } = signature;
  const head = `fun ${name}${angled(typeParameters)}(${parameters.map(typedNameText).join(', ')})`;
  return head + annotationText(returnType) + (effects.length > 0 ? ` ! ${effects.join(', ')}` : '');
}

export function typeDeclarationText(declaration: TypeDeclaration): string {
  const { name } = declaration;
  switch (declaration.kind) {
    case 'struct':
      return `type ${name} ${fieldsText(declaration.fields)}`;
    case 'union':
      return `type ${name} = ${declaration.variants.map(typeDeclarationText).join(' | ')}`;
    case 'alias':
      return `type ${name} = ${typeText(declaration.type)}`;
    case 'variant':
      return declaration.fields.length > 0 ? `${name}(${declaration.fields.map(typedNameText).join(', ')})` : name;
  }
}

/** A parameter or a field. */
export function typedNameText({ name, type }: { readonly name: string; readonly type?: TypeNode }): string {
  return name + annotationText(type);
}

export function angled(texts: readonly string[]): string {
  return texts.length > 0 ? `<${texts.join(', ')}>` : '';
}

function fieldsText(fields: readonly Field[]): string {
  return fields.length > 0 ? `{ ${fields.map(typedNameText).join(', ')} }` : '{}';
}

function annotationText(type: TypeNode | undefined): string {
  return type ? `: ${typeText(type)}` : '';
}
