import type { DefinitionParams, Location } from 'vscode-languageserver';
import type { Place } from '../../../protocol/problem';
import { placeOf } from '../../core/model/source-file';
import { sourcePlaceOf } from './analysis/source-location';
import type { CodeContext, Editor } from './editor';
import { referenceAt, referencedPackages } from './mentions';
import { rangeOfPlace } from './open-file';

export async function definitionAt(editor: Editor, params: DefinitionParams): Promise<Location[]> {
  const code = await editor.codeContextAt(params);
  const place = code && importedPlaceAt(code);
  const places = place ? [place] : await packagePlacesAt(editor, params);
  return places.map((place) => ({ uri: editor.uriOf(place.location.file), range: rangeOfPlace(place) }));
}

function importedPlaceAt({ scope, cursor: { use }, offset }: CodeContext): Place | undefined {
  const symbol = use && scope.symbolAt(use);
  if (symbol) return placeOf(symbol.outline.file, symbol.declaration);
  const { path, outlines = [] } = scope.moduleImportedAt(offset) ?? {};
  const first = outlines.find(({ file }) => file.path === path) ?? outlines[0];
  return first && { location: { file: first.file.path, line: 1, column: 1 } };
}

async function packagePlacesAt(editor: Editor, { textDocument, position }: DefinitionParams): Promise<Place[]> {
  const fileContext = await editor.fileContextOf(textDocument);
  const mention = fileContext && referenceAt(fileContext.file, position);
  if (!mention) return [];
  return referencedPackages(fileContext, mention).flatMap((locked) => sourcePlaceOf(fileContext.project, locked) ?? []);
}
