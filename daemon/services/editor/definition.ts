import type { DefinitionParams, Location } from 'vscode-languageserver';
import { sourcePlaceOf } from './analysis/source-location';
import type { Editor } from './editor';
import { referenceAt, referencedPackages } from './mentions';
import { rangeOfPlace } from './open-file';

export async function definitionAt(editor: Editor, { textDocument, position }: DefinitionParams): Promise<Location[]> {
  const fileContext = await editor.fileContextOf(textDocument);
  const mention = fileContext && referenceAt(fileContext.file, position);
  if (!mention) return [];
  return referencedPackages(fileContext, mention)
    .flatMap((locked) => sourcePlaceOf(fileContext.project, locked) ?? [])
    .map((place) => ({ uri: editor.uriOf(place.location.file), range: rangeOfPlace(place) }));
}
