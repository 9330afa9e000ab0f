import type { DefinitionParams, Location } from 'vscode-languageserver';
import { sourcePlaceOf } from './analysis/source-location';
import type { Editor } from './editor';
import { mentionAt, packagesMeant } from './mentions';
import { rangeOfPlace } from './open-file';

export async function definitionAt(editor: Editor, { textDocument, position }: DefinitionParams): Promise<Location[]> {
  const scene = await editor.sceneOf(textDocument);
  const mention = scene && mentionAt(scene.file, position);
  if (!mention) return [];
  return packagesMeant(scene, mention)
    .flatMap((locked) => sourcePlaceOf(scene.project, locked) ?? [])
    .map((place) => ({ uri: editor.uriOf(place.location.file), range: rangeOfPlace(place) }));
}
