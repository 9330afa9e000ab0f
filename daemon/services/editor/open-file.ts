import { basename } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Place } from '../../../protocol/problem';
import { lockFileName } from '../../core/lockfile/lock';
import { Layout } from '../../core/manifest/layout';
import { manifestFileName, workspaceFileName } from '../../core/manifest/manifest';
import { readToml } from '../../core/manifest/toml';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import type { Span } from '../../core/model/source-file';

export interface OpenFile {
  readonly path: AbsolutePath;
  readonly kind: 'manifest' | 'lock' | 'source';
  readonly document: TextDocument;
}

export function openFileOf(document: TextDocument): OpenFile | undefined {
  const path = pathOfUri(document.uri);
  if (!path) return undefined;
  const name = basename(path);
  if (name === manifestFileName || name === workspaceFileName) return { path, kind: 'manifest', document };
  if (name === lockFileName) return { path, kind: 'lock', document };
  return name.endsWith('.mochi') ? { path, kind: 'source', document } : undefined;
}

/** Nothing for a document that is no local file, such as one side of a diff. */
export function pathOfUri(uri: string): AbsolutePath | undefined {
  try {
    return absolutePath(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}

export function uriOfPath(path: string): string {
  return pathToFileURL(path).href;
}

export function rangeOfSpan({ document }: OpenFile, { start, end }: Span): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

/** Both count UTF-16 code units, a place from 1 and the protocol from 0. */
export function rangeOfPlace({ location, excerpt }: Place): Range {
  const start = { line: location.line - 1, character: location.column - 1 };
  return { start, end: { ...start, character: start.character + (excerpt?.width ?? 1) } };
}

const layouts = new WeakMap<TextDocument, { version: number; layout: Layout }>();

export function layoutOf({ document }: OpenFile): Layout {
  let known = layouts.get(document);
  if (known?.version !== document.version) {
    known = { version: document.version, layout: new Layout(readToml(document.getText()).sound) };
    layouts.set(document, known);
  }
  return known.layout;
}
