import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { peer } from '../harness/peers.mjs';
import { newFolder } from '../harness/scratch.mjs';
import { serve } from '../harness/server.mjs';
import { timeCommand } from '../harness/timing.mjs';
import { digestOf, tarOf } from '../workloads/archives.mjs';

/** pnpm and bun, each with a locked project on one registry. */
export async function npmInstallers(graph, dependencies) {
  const served = new Map();
  const site = await serve(served);
  for (const [name, releases] of graph) await publish(served, site.url, name, releases);

  const installer = async (name, files, flags) => {
    const project = newFolder('npm', {
      'package.json': JSON.stringify({ name: 'app', version: '1.0.0', dependencies }),
      '.npmrc': `registry=${site.url}/\n`,
      ...files,
    });
    const run = (cwd, store, mode) => {
      const words = [peer(name), 'install', mode, '--ignore-scripts', ...flags(store)];
      return timeCommand(words, { cwd, env: { XDG_CACHE_HOME: join(store, 'cache'), DO_NOT_TRACK: '1' } });
    };
    await run(project, newFolder('store'), '--lockfile-only');
    return { site, project, install: (cwd, store) => run(cwd, store, '--frozen-lockfile') };
  };
  const settings = { 'pnpm-workspace.yaml': 'updateNotifier: false\nminimumReleaseAge: 0\nnetworkConcurrency: 64\n' };
  const pnpmFlags = (store) => ['--store-dir', store, '--loglevel=error'];
  return {
    pnpm: await installer('pnpm', settings, (store) => [...pnpmFlags(store), '--trust-lockfile']),
    'pnpm 10': await installer('pnpm 10', settings, pnpmFlags),
    bun: await installer('bun', {}, (store) => ['--cache-dir', store, '--no-summary']),
  };
}

async function publish(served, url, name, releases) {
  const versions = {};
  for (const { v, d, files } of releases) {
    const manifest = { name, version: v, dependencies: d };
    const contents = Object.entries({ 'package.json': JSON.stringify(manifest), ...files });
    const tarball = gzipSync(
      await tarOf(Object.fromEntries(contents.map(([path, text]) => [`package/${path}`, text]))),
    );
    const path = `${name}/-/${name}-${v}.tgz`;
    const integrity = `sha512-${digestOf('sha512', tarball, 'base64')}`;
    versions[v] = { ...manifest, dist: { tarball: `${url}/${path}`, integrity } };
    served.set(path, tarball);
  }
  const body = JSON.stringify({ name, 'dist-tags': { latest: releases.at(-1).v }, versions });
  served.set(name, { body, type: 'application/json' });
}
