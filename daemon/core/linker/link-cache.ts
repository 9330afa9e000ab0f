import { LRUCache } from 'lru-cache';
import { at } from '../model/collections';
import type { SourceFile } from '../model/source-file';
import { type Linked, type LinkOptions, linkModules } from './link';
import type { Module } from './module';
import { packageLabel } from './sources';
import type { Outline } from './syntax/outline';
import { outlineOf } from './syntax/parse';

/** In characters of source. An outline takes some ten bytes for each. */
const capacity = 4_000_000;

/** Remembers by content, never by a file's time, so it cannot give a stale answer. */
export class LinkCache {
  readonly #outlines = new LRUCache<string, Outline>({
    maxSize: capacity,
    sizeCalculation: ({ file }) => file.text.length + 1,
  });
  readonly #links = new LRUCache<string, { shape: string; texts: readonly string[]; linked: Linked }>({
    maxSize: capacity,
    sizeCalculation: ({ linked }) => linked.text.length,
  });

  outline(file: SourceFile): Outline {
    const known = this.#outlines.get(file.path);
    if (known?.file.text === file.text) return known;
    const outline = outlineOf(file);
    this.#outlines.set(file.path, outline);
    return outline;
  }

  link(modules: readonly Module[], options: LinkOptions): Linked {
    const key = `${options.tests ? 'test' : 'run'} ${at(modules, -1).path}`;
    const shape = shapeOf(modules, options);
    const texts = modules.flatMap(({ outlines }) => outlines.map(({ file }) => file.text));
    const known = this.#links.get(key);
    if (known?.shape === shape && known.texts.every((text, index) => text === texts[index])) return known.linked;
    const linked = linkModules(modules, options);
    this.#links.set(key, { shape, texts, linked });
    return linked;
  }
}

/** All that linking reads but the files' text. */
function shapeOf(modules: readonly Module[], { dataPaths, tests, isLowered }: LinkOptions): string {
  const numbers = new Map(modules.map((module, index) => [module, index]));
  const graph = modules.map(({ path, owner, outlines, imports }) => [
    [path, packageLabel(owner), owner.directory, owner.entry],
    outlines.map(({ file, effects }) => [file.path, effects.map((effect) => dataPaths?.get(effect))]),
    Array.from(imports.values(), (imported) => numbers.get(imported)),
  ]);
  return JSON.stringify([graph, tests?.map(({ start }) => start), isLowered]);
}
