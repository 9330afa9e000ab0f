import { inferType } from '../../../core/api/infer-type';
import { functionText, typeDeclarationText, typedNameText } from '../../../core/api/signature-text';
import { docCommentOf } from '../../../core/linker/syntax/declarations';
import { portableRelative } from '../../../core/model/path';
import type { ImportedSymbol } from './import-scope';

/** All of it is someone else's text. */
export interface SymbolDescription {
  readonly signature: string;
  /** Of what can be called, each as it stands in `signature`. */
  readonly parameters?: readonly string[];
  readonly doc?: string;
  /** The package's name and version. */
  readonly origin: string;
  /** From the package's folder. */
  readonly file: string;
}

export function describeSymbol(symbol: ImportedSymbol): SymbolDescription {
  const { owner, outline, declaration } = symbol;
  return {
    ...signatureOf(symbol),
    doc: docCommentOf(outline.file, declaration),
    origin: `${owner.name} ${owner.version?.text}`,
    file: portableRelative(owner.directory, outline.file.path),
  };
}

function signatureOf({ outline, declaration }: ImportedSymbol): Pick<SymbolDescription, 'signature' | 'parameters'> {
  switch (declaration.kind) {
    case 'function':
      return { signature: functionText(declaration), parameters: declaration.signature.parameters.map(typedNameText) };
    case 'variant':
      return { signature: typeDeclarationText(declaration), parameters: declaration.fields.map(typedNameText) };
    case 'variable': {
      const { type, value, isMutable } = declaration;
      const inferred = !type && value && inferType(outline.file.text, value, () => undefined);
      return {
        signature: `${isMutable ? 'var' : 'let'} ${typedNameText(declaration)}${inferred ? `: ${inferred}` : ''}`,
      };
    }
    default:
      return { signature: typeDeclarationText(declaration) };
  }
}
