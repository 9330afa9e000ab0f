import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { pack } from 'tar-stream';
import { seededDraws } from './shapes.mjs';

export async function tarOf(files) {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name, mtime: new Date(0) }, content);
  archive.finalize();
  return buffer(archive);
}

export function digestOf(algorithm, bytes, encoding = 'hex') {
  return createHash(algorithm).update(bytes).digest(encoding);
}

/** Packages of ten files and 100 kB, in text that packs about as well as source code. None needs another. */
export function packagesToFetch(count) {
  const draw = seededDraws(4);
  const words = Array.from({ length: 2000 }, () => draw(36 ** 5).toString(36));
  const lines = Array.from({ length: 20_000 }, () => Array.from({ length: 6 }, () => words[draw(1 + draw(2000))]));
  const source = () => {
    const own = Array.from({ length: 80 }, () => `  let ${lines[draw(lines.length)].join(' ')}\n`);
    return Array.from({ length: 300 }, () => own[draw(own.length)])
      .join('')
      .slice(0, 10_000);
  };
  const files = () => Object.fromEntries(Array.from({ length: 10 }, (_, n) => [`src/part${n}.txt`, source()]));
  return new Map(Array.from({ length: count }, (_, n) => [`lib${n}`, [{ v: '1.0.0', d: {}, files: files() }]]));
}
