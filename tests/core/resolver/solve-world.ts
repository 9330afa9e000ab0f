import type { Lock } from '../../../daemon/core/lockfile/lock';
import { parseVersion } from '../../../daemon/core/model/version';
import { pinsOf } from '../../../daemon/core/resolver/pins';
import type { Resolution } from '../../../daemon/core/resolver/read-solution';
import { resolve } from '../../../daemon/core/resolver/resolve';
import { parseIndexFile } from '../../../daemon/io/registry/index-file';
import { type Need, type Version, versions, type World } from './worlds';

type Reorder = <T>(items: T[]) => T[];

/** A world as the resolver takes it. Its parsed index files stay cached from one solve to the next, as in a daemon. */
export function resolverFor(world: World, reorder: Reorder = (items) => items) {
  const parse = (name: string, releases: Version[]) =>
    parseIndexFile(
      name,
      Buffer.from(
        reorder(releases)
          .map((release) => lineOf(release, reorder))
          .join('\n'),
      ),
      name,
    );
  const indexes = new Map();
  const provider = {
    prefetch() {},
    pause() {},
    async index(_registry: string, name: string) {
      if (!indexes.has(name)) indexes.set(name, parse(name, world.packages[name] ?? []));
      return indexes.get(name);
    },
  };
  const members = world.members.map(({ name, needs, asksPython, forbidsDialing }) => ({
    name,
    index: parse(name, [{ at: 0, needs, features: {} }]),
    askedTargets: asksPython ? ['python'] : [],
    allowedCapabilities: forbidsDialing ? [] : undefined,
  }));
  const request = { ...requestFor(members), multiVersion: world.multi };
  return { request, provider, solve: (changes = {}) => resolve({ ...request, ...changes }, provider) };
}

/** Each member's manifest is given as an index of one release. */
export function requestFor(members) {
  return {
    members: members.map(({ index, ...member }) => ({
      source: 'workspace',
      path: member.name,
      release: { ...index.releases[0], published: undefined },
      askedTargets: [],
      ...member,
    })),
    locals: [],
    overrides: [],
    multiVersion: [],
    scopes: new Map(),
    compiler: parseVersion('0.10.0'),
    mode: 'highest',
    pins: [],
    updates: [],
  };
}

export function lockOf({ packages }: Resolution): Lock {
  return {
    manifest: 'mochi.toml',
    manifestHash: 'hash',
    targets: [],
    resolution: 'highest',
    packages,
    capabilitiesSeen: new Map(),
  };
}

export function pinnedBy(resolution: Resolution, updated?: string) {
  return {
    pins: pinsOf([lockOf(resolution)], ({ name }) => name !== updated),
    updates: updated ? [{ name: updated }] : [],
  };
}

export function idsOf({ packages }: Resolution) {
  return packages.filter(({ source }) => source !== 'workspace').map(({ name, version }) => `${name}@${version.text}`);
}

function lineOf(release: Version, reorder: Reorder) {
  const entryOf = ({ name, from, to, optional, features, pinned }: Need) => [
    name,
    { version: `>=${versions[from]}, <=${versions[to]}`, optional, features, capabilities: pinned ? [] : undefined },
  ];
  const table = (forPython: boolean) =>
    Object.fromEntries(reorder(release.needs.filter(({ python = false }) => python === forPython).map(entryOf)));
  return JSON.stringify({
    v: versions[release.at],
    b3: '0'.repeat(64),
    s2: '0'.repeat(64),
    d: table(false),
    td: { python: table(true) },
    cf: Object.fromEntries(
      reorder(Object.entries(release.features).map(([name, entries]) => [name, reorder(entries)])),
    ),
    c: release.dials ? ['net.dial'] : [],
    t: release.lacksPython ? ['typescript'] : undefined,
    y: release.yanked,
    mp: release.needsNewCompiler ? '>=0.11' : undefined,
  });
}
