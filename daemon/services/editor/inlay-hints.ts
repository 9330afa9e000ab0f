import type { InlayHint, InlayHintParams } from 'vscode-languageserver';
import { idOf, packagesById } from '../../core/lockfile/lock';
import { groupBy } from '../../core/model/collections';
import { compareVersions } from '../../core/model/version';
import { newestReleaseOf } from './analysis/package-summary';
import type { Editor } from './editor';
import { entriesOf, referencedPackages } from './mentions';

/** After each dependency of a manifest: the version it resolves to, and the newest where that is another. */
export async function inlayHintsIn(editor: Editor, { textDocument, range }: InlayHintParams): Promise<InlayHint[]> {
  const fileContext = editor.fileOf(textDocument)?.kind === 'manifest' && (await editor.fileContextOf(textDocument));
  if (!fileContext) return [];
  const lock = fileContext.project.stored?.lock;
  const onDisk = lock && packagesById(lock);
  const entries = groupBy(entriesOf(fileContext.file), ({ path }) => JSON.stringify(path));
  const hints = Array.from(entries.values(), async ([entry]): Promise<InlayHint[]> => {
    if (!entry) return [];
    const position = fileContext.file.document.positionAt(entry.span.end);
    const packages =
      position.line < range.start.line || position.line > range.end.line ? [] : referencedPackages(fileContext, entry);
    const highest = packages.at(-1);
    if (!highest) return [];
    const newest = (await newestReleaseOf(fileContext.project, highest))?.version;
    const behind = newest && compareVersions(highest.version, newest) < 0 ? `, newest ${newest.text}` : '';
    const state = packages.every((locked) => onDisk?.has(idOf(locked))) ? 'locked' : 'will lock';
    const versions = packages.map(({ version }) => version.text).join(' and ');
    return [{ position, label: `${state} ${versions}${behind}`, paddingLeft: true }];
  });
  return (await Promise.all(hints)).flat();
}
