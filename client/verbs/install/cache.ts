import { mochiHome } from '../../../protocol/environment';
import type {
  auditBlobsMethod,
  CacheSweep,
  cacheCleanMethod,
  cacheGcMethod,
  cachePruneMethod,
  cacheSizeMethod,
  cacheVerifyMethod,
} from '../../../protocol/install/cache';
import { toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import type { Output } from '../../output/output';
import { dim, green, red } from '../../output/paint';
import { byteSize, count } from '../../output/quantities';
import type { Session } from '../../session';
import { durationOption, sizeOption } from './amounts';

export const cacheSize = defineVerb({
  name: 'cache size',
  summary: 'Show how much disk the caches use',
  examples: ['cache size', 'cache size --json'],
  call: (_input, session) => session.call<typeof cacheSizeMethod>('cache/size', {}),
  render({ home, store, index, git, totalBytes }, out) {
    out.table([
      ['store', byteSize(store.bytes), dim(`${count(store.packages, 'package')}, limit ${byteSize(store.limitBytes)}`)],
      ['index', byteSize(index.bytes)],
      ['git', byteSize(git.bytes)],
      ['total', byteSize(totalBytes), dim(home)],
    ]);
  },
});

export const cacheDir = defineVerb({
  name: 'cache dir',
  summary: 'Print the folder that holds the caches',
  examples: ['cache dir'],
  call: async (_input, { env, cwd }) => ({ home: mochiHome(env, cwd) }),
  render: ({ home }, out) => out.line(home),
});

export const cacheVerify = defineVerb({
  name: 'cache verify',
  summary: 'Hash every package in the store again',
  examples: ['cache verify', 'cache verify --repair'],
  inputs: { repair: toggle('Remove damaged packages, so that the next fetch gets them again') },
  changesFiles: true,
  call: (input, session) => session.call<typeof cacheVerifyMethod>('cache/verify', input),
  render({ checked, removed }, out, _input, { flags }) {
    for (const id of removed) out.summary(`${red('-')} ${id}`);
    const outcome = `${flags.dryRun ? 'would remove' : 'removed'} ${removed.length} damaged`;
    out.summary(`Verified ${count(checked, 'package')}: ${removed.length > 0 ? outcome : 'all sound'}`);
  },
});

export const cachePrune = defineVerb({
  name: 'cache prune',
  summary: 'Remove the packages that no known project has locked',
  details: 'A project is known once it has fetched with this cache, and for as long as its folder exists.',
  examples: ['cache prune --older-than 30d'],
  inputs: { olderThan: durationOption('Keep those used within this time') },
  changesFiles: true,
  call: ({ olderThan }, session) =>
    session.call<typeof cachePruneMethod>('cache/prune', { olderThanSeconds: olderThan }),
  render: renderSweep,
});

export const cacheGc = defineVerb({
  name: 'cache gc',
  summary: 'Shrink the store to its limit, the least recently used first',
  details: 'Packages that a known project has locked are kept. A fetch that adds to the store does this by itself.',
  examples: ['cache gc --max-size 500MB --keep-recent 14d'],
  inputs: {
    maxSize: sizeOption('Shrink to this in place of `limit-gb`'),
    keepRecent: durationOption('Keep packages used within this time'),
  },
  changesFiles: true,
  call: ({ maxSize, keepRecent }, session) =>
    session.call<typeof cacheGcMethod>('cache/gc', { maxBytes: maxSize, keepRecentSeconds: keepRecent }),
  render: renderSweep,
});

export const cacheClean = defineVerb({
  name: 'cache clean',
  summary: 'Empty the caches',
  details: 'Projects keep what they have fetched, and user config stays.',
  examples: ['cache clean --dry-run', 'cache clean'],
  changesFiles: true,
  call: (_input, session) => session.call<typeof cacheCleanMethod>('cache/clean', {}),
  render: renderSweep,
});

export const auditBlobs = defineVerb({
  name: 'audit blobs',
  summary: "Check the store's copy of each locked package against the lock and the index",
  details:
    'It also shows which registry or mirror served each one. It fails on damage or on other hashes in the index.',
  examples: ['audit blobs'],
  call: (_input, session) => session.call<typeof auditBlobsMethod>('audit/blobs', {}),
  render({ packages }, out) {
    if (packages.length === 0) out.line('The lock has no registry packages');
    out.table(
      packages.map(({ name, version, status, fault, servedBy }) => [
        `${name} ${version}`,
        fault ? red(fault) : status === 'sound' ? green('ok') : dim('not fetched'),
        servedBy ? dim(`from ${out.path(servedBy)}`) : '',
      ]),
    );
  },
  exitStatus: ({ packages }) => Number(packages.some(({ fault }) => fault !== undefined)),
});

function renderSweep(sweep: CacheSweep, out: Output, _input: unknown, { flags }: Session): void {
  if (flags.dryRun || flags.verbose) for (const id of sweep.removed) out.summary(`${red('-')} ${id}`);
  const removed = `${count(sweep.removed.length, 'package')} (${byteSize(sweep.freedBytes)})`;
  const inUse = sweep.inUse > 0 ? `, ${sweep.inUse} of them in use` : '';
  out.summary(
    `${flags.dryRun ? 'Would remove' : 'Removed'} ${removed}, leaving ${sweep.kept} (${byteSize(sweep.keptBytes)})${inUse}`,
  );
}
