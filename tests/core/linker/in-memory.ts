import { basename, dirname, relative, resolve, sep } from 'node:path';
import { programAt } from '../../../daemon/core/linker/find-module';
import { linkModules } from '../../../daemon/core/linker/link';
import { LinkCache } from '../../../daemon/core/linker/link-cache';
import { loadGraph } from '../../../daemon/core/linker/module-graph';
import { outlineOf } from '../../../daemon/core/linker/syntax/parse';

const root = resolve('/project');

export function outline(text, name = 'main.mochi') {
  return outlineOf({ path: resolve(root, name), text, encoding: 'utf-8' });
}

/** The graph from `main.mochi` among files that have no manifest. */
export function graphOf(files) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [resolve(root, name), text]));
  const cache = new LinkCache();
  const sources = {
    file: (path) => (texts.has(path) ? { path, text: texts.get(path), encoding: 'utf-8' } : undefined),
    outline: (path) => (texts.has(path) ? cache.outline(sources.file(path)) : undefined),
    filesIn: (folder) => [...texts.keys()].filter((path) => dirname(path) === folder).sort(),
    realPath: (path) => path,
  };
  const entry = resolve(root, 'main.mochi');
  const owner = { directory: root, entry, overrides: new Map(), isConfined: false, dependency: () => undefined };
  return loadGraph(sources, [programAt(sources, owner, sources.outline(entry), false)]);
}

export function link(files) {
  const { modules, problems } = graphOf(files);
  if (problems.length > 0) throw new Error(problems.map(summary).join('\n'));
  return linkModules(modules);
}

/** The linked text of each file, by its name without `.mochi`, with runs of blanks made one space. */
export function linkedParts(files) {
  const { text, map } = link(files);
  const lines = text.split('\n');
  return Object.fromEntries(
    map.files.map(({ path, firstLine, lineCount }) => [
      basename(path, '.mochi'),
      lines
        .slice(firstLine - 1, firstLine - 1 + lineCount)
        .join(' ')
        .replace(/\s+/g, ' ')
        .trim(),
    ]),
  );
}

export function summary({ code = 'warning', location: { file, line, column }, message }) {
  return `${relative(root, file).replaceAll(sep, '/')}:${line}:${column} ${code.replace('M057_', '')} ${message}`;
}
