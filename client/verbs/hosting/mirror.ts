import type { auditMirrorMethod, syncMirrorMethod } from '../../../protocol/hosting/serve';
import { argument, integerOption, manyArguments, option, requiredOption } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { red, yellow } from '../../output/paint';
import { byteSize, count } from '../../output/quantities';

export const syncMirror = defineVerb({
  name: 'mirror sync',
  summary: 'Copy what is new in a registry into a mirror folder',
  details: 'Every tarball is checked against its hashes. An interrupted run can be resumed.',
  examples: [
    'mirror sync --upstream https://packages.corp.example --dest mirror',
    'mirror sync --dest mirror --dry-run',
  ],
  changesFiles: true,
  inProcess: true,
  inputs: {
    dest: requiredOption('DIR', 'The folder to fill'),
    upstream: option('URL', 'The registry to copy (default: that of the last sync, else the default registry)'),
    since: option('TIME', 'Only packages changed, and tarballs released, from this date or time on'),
    bucket: option('AB/CD', 'Only packages whose index path starts with these folders'),
    concurrency: integerOption('N', 'How many packages to copy at once (default 16)'),
  },
  call: (input, session) => session.call<typeof syncMirrorMethod>('mirror/sync', input),
  render({ upstream, dest, dryRun, packagesChecked, packagesUpdated, blobsCopied, bytesCopied }, out, _input, session) {
    if (dryRun || session.flags.verbose) out.lines(packagesUpdated.map((name) => `~ ${name}`));
    const packages = `${packagesUpdated.length} of ${count(packagesChecked, 'package')}`;
    const tarballs = count(blobsCopied, 'tarball');
    const work = dryRun
      ? `Would update ${packages} and copy ${tarballs}`
      : `Updated ${packages} and copied ${tarballs} (${byteSize(bytesCopied)})`;
    out.summary(`${work} from ${out.path(upstream)} to ${out.path(dest)}`);
  },
});

export const auditMirror = defineVerb({
  name: 'audit mirror',
  summary: "Compare a mirror's index with that of the default registry",
  examples: ['audit mirror nearby', 'audit mirror https://mirror.corp.example @mochi/json'],
  inputs: {
    mirror: argument('MIRROR', "An alternate's name, a URL or a path"),
    packages: manyArguments('PACKAGE', 'Compare these, in place of a sample'),
    samples: integerOption('N', 'How many packages to draw at random (default 100)'),
  },
  call: (input, session) => session.call<typeof auditMirrorMethod>('audit/mirror', input),
  render({ mirror, upstream, packagesChecked, divergences, error }, out) {
    out.table(
      divergences.map(({ package: name, version, kind, detail }) => [
        version ? `${name}@${version}` : name,
        (kind === 'missing' || kind === 'yank' ? yellow : red)(kind),
        detail,
      ]),
    );
    if (error) out.problem(error);
    else out.summary(`${out.path(mirror)} matches ${out.path(upstream)} in ${count(packagesChecked, 'package')}`);
  },
  exitStatus: ({ error }) => (error ? 1 : 0),
});
