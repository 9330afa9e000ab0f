// Folder registries for the load run. Each comes with the paths to ask it for.

import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { newFolder, writeFiles } from '../harness/scratch.mjs';
import { registryFiles } from '../tools/mochi.mjs';
import { seededDraws } from './shapes.mjs';

const readme = `# Usage\n\n${'Call `parse` with the text, and **check** what it gives.\n\n'.repeat(40)}`;
/** What a signed release's line holds beyond its hashes and dependencies. */
const published = {
  r: '2026-01-01T00:00:00Z',
  ed: '2026',
  lk: 'MIT',
  pr: { signer: 'https://token.actions.githubusercontent.com https://github.com/example/package publish.yml' },
};

/** Every release of a graph, each with a tarball of its own. */
export async function registryOf(graph) {
  const packed = ([name, releases]) => [
    name,
    releases.map(({ v, d }) => ({ v, d, line: published, files: filesOf(name, v, `The ${name} library`) })),
  ];
  return layOut([...graph].map(packed));
}

/**
 * Names and descriptions from 5,000 made-up words, some of them common. The packages share 500 tarballs, and so 500
 * descriptions, because the test's object store would take hours over one each.
 */
export async function generatedRegistry(packages, versions) {
  const draw = seededDraws(9);
  const syllable = () => 'bcdfghjklmnprstvwz'[draw(18)] + 'aeiou'[draw(5)];
  const words = Array.from({ length: 5000 }, () => Array.from({ length: 2 + draw(3) }, syllable).join(''));
  const word = () => words[Math.floor(words.length ** (draw(10_000) / 10_000)) - 1];
  const shared = Array.from({ length: 500 }, () => ({
    v: '1.0.0',
    files: filesOf('shared', '1.0.0', Array.from({ length: 8 }, word).join(' ')),
  }));
  const tarballs = await registryFiles(new Map([['shared', shared]]));
  const hashes = tarballs.get('sh/ar/-/shared').trim().split('\n').map(JSON.parse);
  tarballs.delete('sh/ar/-/shared');

  const unique = new Set();
  while (unique.size < packages)
    unique.add(draw(2) ? `${word()}-${words[draw(5000)]}` : words[draw(5000)] + syllable());
  const names = [...unique];
  function* entries() {
    for (const [position, name] of names.entries()) {
      const d = Object.fromEntries(
        [1, 2, 3, 4].map(() => [names[Math.floor((position + 1) ** (draw(1000) / 1000)) - 1], '^1.0']),
      );
      const { b3, s2 } = hashes[position % hashes.length];
      yield [
        name,
        Array.from({ length: versions }, (_, minor) => ({ v: `1.${minor}.0`, d, line: { ...published, b3, s2 } })),
      ];
    }
  }
  const registry = await layOut(entries());
  writeFiles(registry.folder, Object.fromEntries(tarballs));
  const sample = names.slice(0, 200);
  const searches = {
    'a name': sample,
    'a misspelt name': sample.map((name) => name[1] + name[0] + name.slice(2)),
    'words as common as in descriptions': sample.map(word),
    'two words': sample.map(() => `${word()} ${word()}`),
  };
  return { ...registry, searches };
}

async function layOut(entries) {
  const registry = { folder: newFolder('registry'), names: [], indexes: [], blobs: [], versions: 0, indexBytes: 0 };
  for (const [name, releases] of entries) {
    const files = await registryFiles(new Map([[name, releases]]));
    writeFiles(registry.folder, Object.fromEntries(files));
    const events = releases.map(({ v }) => `${JSON.stringify({ name, v, r: published.r, event: 'publish' })}\n`);
    appendFileSync(join(registry.folder, 'feed.jsonl'), events.join(''));
    for (const [path, content] of files) {
      registry[path.startsWith('blobs/') ? 'blobs' : 'indexes'].push(`/${path}`);
      if (!path.startsWith('blobs/')) registry.indexBytes += content.length;
    }
    registry.names.push(name);
    registry.versions += releases.length;
  }
  return registry;
}

function filesOf(name, version, description) {
  const about = {
    name,
    version,
    description,
    repository: `https://github.com/example/${name}`,
    keywords: description
      .split(' ')
      .slice(0, 2)
      .map((each) => each.slice(0, 20).toLowerCase()),
  };
  return { 'mochi.toml': stringify({ package: about }), 'README.md': readme };
}
