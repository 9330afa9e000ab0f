import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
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

/**
 * Packages of 5 to 35 source files, 20 on average. None needs another. The texts are the `.mochi` files below `folder`,
 * or else generated ones of about their size, which pack about as well.
 */
export function packagesToFetch(count, folder) {
  const draw = seededDraws(4);
  const nextText = folder === undefined ? generatedTexts(draw) : textsBelow(folder, draw);
  const packageOf = (index) => {
    const spread = (index >> 1) % 16;
    const length = index % 2 === 0 ? 20 - spread : 20 + spread;
    const files = Object.fromEntries(Array.from({ length }, (_, n) => [`src/part${n}.mochi`, nextText()]));
    return [`lib${index}`, [{ v: '1.0.0', d: {}, files }]];
  };
  return new Map(Array.from({ length: count }, (_, index) => packageOf(index)));
}

/** Each at most once, since pnpm stores equal files only once. */
function textsBelow(folder, draw) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile() && entry.name.endsWith('.mochi'));
  const texts = [...new Set(paths.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')))].sort();
  return () => {
    if (texts.length === 0) throw new Error(`\`${folder}\` has too few \`.mochi\` files`);
    return texts.splice(draw(texts.length), 1)[0];
  };
}

function generatedTexts(draw) {
  const words = Array.from({ length: 2000 }, () => draw(36 ** 5).toString(36));
  const line = () => `  let ${Array.from({ length: 5 }, () => words[draw(1 + draw(2000))]).join(' ')}\n`;
  return () => {
    const own = Array.from({ length: 20 }, line);
    return Array.from({ length: 1 + draw(100) }, () => own[draw(own.length)]).join('');
  };
}
