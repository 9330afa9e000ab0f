import type { vendorMethod, vendorVerifyMethod } from '../../../protocol/install/vendor';
import { optionalArgument } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { green, red } from '../../output/paint';
import { count } from '../../output/quantities';

export const vendor = defineVerb({
  name: 'vendor',
  summary: 'Copy every locked package into the project',
  details: 'With that folder committed, the project fetches with an empty cache and no registry.',
  examples: ['vendor', 'vendor third-party/mochi'],
  inputs: { folder: optionalArgument('DIR', 'Where to, if not `vendor`; the manifest records it') },
  changesFiles: true,
  call: ({ folder }, session) => session.call<typeof vendorMethod>('vendor', { directory: folder }),
  render({ directory, packages, written, removed }, out, _input, { flags }) {
    for (const id of removed) out.summary(`${red('-')} ${id}`);
    for (const id of written) out.summary(`${green('+')} ${id}`);
    out.summary(
      `${flags.dryRun ? 'Would vendor' : 'Vendored'} ${count(packages.length, 'package')} in ${out.path(directory)}`,
    );
  },
});

export const vendorVerify = defineVerb({
  name: 'vendor verify',
  summary: 'Check the vendor folder against the lock, file by file',
  examples: ['vendor verify'],
  call: (_input, session) => session.call<typeof vendorVerifyMethod>('vendor/verify', {}),
  render: ({ directory, packages }, out) =>
    out.summary(`Verified ${count(packages.length, 'package')} in ${out.path(directory)}`),
});
