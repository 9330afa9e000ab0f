import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { stringify } from 'smol-toml';
import { peer } from '../harness/peers.mjs';
import { newFolder, remove, writeFiles } from '../harness/scratch.mjs';
import { serve } from '../harness/server.mjs';
import { mapValues, timeCommand } from '../harness/timing.mjs';
import { digestOf } from '../workloads/archives.mjs';
import { checkAnswer, comparatorsOf } from '../workloads/graph.mjs';
import { lockedIn } from './lock-file.mjs';

/** Gives a function that times `uv lock` for a root. Its first call fills uv's cache, and later ones are offline. */
export async function uvSolver(graph) {
  const { url } = await serve(indexFiles(graph));
  const [cwd, cache] = [newFolder('python'), newFolder('uv')];
  const warmed = new Set();

  return async (root) => {
    remove(writeFiles(cwd, projectOf(root.dependencies)), 'uv.lock');
    const words = [peer('uv'), 'lock', '--quiet', ...(warmed.has(root) ? ['--offline'] : [])];
    warmed.add(root);
    const run = await timeCommand(words, { cwd, env: envOf(url, cache), statuses: [0, 1] });
    if (run.status !== 0 && !run.printed.includes('No solution found')) throw new Error(run.printed);
    checkAnswer('uv', graph, root, lockedIn(cwd, 'uv.lock'));
    return run;
  };
}

export async function uvInstaller(graph, dependencies) {
  const site = await serve(indexFiles(graph));
  const project = newFolder('python', projectOf(dependencies));
  const run = (cwd, store, ...words) => timeCommand([peer('uv'), ...words], { cwd, env: envOf(site.url, store) });
  await run(project, newFolder('uv'), 'lock');
  return { site, project, install: (cwd, store) => run(cwd, store, 'sync', '--frozen', '--quiet') };
}

function envOf(url, cache) {
  return {
    UV_DEFAULT_INDEX: url,
    UV_CACHE_DIR: join(cache, 'cache'),
    UV_PYTHON: peer('python'),
    UV_PYTHON_DOWNLOADS: 'never',
    UV_NO_CONFIG: '1',
  };
}

function projectOf(dependencies) {
  const project = { name: 'app', version: '1.0.0', 'requires-python': '>=3.8', dependencies: specifiers(dependencies) };
  return { 'pyproject.toml': stringify({ project }) };
}

function specifiers(ranges) {
  return Object.entries(ranges).map(([name, range]) => name + comparatorsOf(range).join(','));
}

/** A simple index in JSON, with each wheel's metadata beside it. So only a release with `files` needs its wheel. */
function indexFiles(graph) {
  const served = new Map();
  for (const [name, releases] of graph) {
    const listed = releases.map(({ v, d, files }) => {
      const stem = `${name.replaceAll('-', '_')}-${v}`;
      const filename = `${stem}-py3-none-any.whl`;
      const needs = specifiers(d).map((specifier) => `Requires-Dist: ${specifier}\n`);
      const metadata = `Metadata-Version: 2.3\nName: ${name}\nVersion: ${v}\n${needs.join('')}`;
      const wheel = files && wheelOf(name, stem, metadata, files);
      served.set(`${filename}.metadata`, metadata).set(filename, wheel);
      const hashes = { sha256: digestOf('sha256', wheel ?? stem) };
      return { filename, url: `/${filename}`, hashes, 'core-metadata': true };
    });
    const body = JSON.stringify({ meta: { 'api-version': '1.0' }, name, files: listed });
    served.set(`${name}/`, { body, type: 'application/vnd.pypi.simple.v1+json' });
  }
  return served;
}

function wheelOf(name, stem, metadata, files) {
  const contents = {
    ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`${name}/${path}`, text])),
    [`${stem}.dist-info/METADATA`]: metadata,
    [`${stem}.dist-info/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
  };
  const record = Object.entries(contents).map(
    ([path, text]) => `${path},sha256=${digestOf('sha256', text, 'base64url')},${text.length}\n`,
  );
  contents[`${stem}.dist-info/RECORD`] = `${record.join('')}${stem}.dist-info/RECORD,,\n`;
  return zipSync(
    mapValues(contents, (text) => strToU8(text)),
    { level: 3 },
  );
}
