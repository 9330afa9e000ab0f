import { exitStatusOf } from '../../../protocol/codes';
import type { rebuildMethod } from '../../../protocol/publish/rebuild';
import { option, optionalArgument, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { dim, green, red } from '../../output/paint';
import { count } from '../../output/quantities';

export const rebuild = defineVerb({
  name: 'rebuild',
  summary: 'Check that a published tarball is what its git tag packs to',
  details: 'Nothing of the package is run.',
  examples: [
    'rebuild @acme/strings@1.2.3',
    'rebuild --all',
    'rebuild --from-source https://github.com/acme/strings@v1.2.3',
  ],
  inputs: {
    package: optionalArgument('PACKAGE[@VERSION]', 'By default at its locked version, else at its latest'),
    all: toggle('Every locked registry package'),
    fromSource: option('REPO@TAG', 'Where the source is, in place of what the package says'),
    failFast: toggle('Stop at the first that is not reproduced'),
  },
  call: (input, session) => session.call<typeof rebuildMethod>('rebuild', input),
  render({ packages }, out) {
    out.table(
      packages.map(({ id, source }) =>
        source ? [id, green('reproduced'), dim(`${source.repository}@${source.tag}`)] : [id, red('not reproduced')],
      ),
    );
    for (const { problem } of packages) if (problem) out.problem(problem);
    out.summary(`Reproduced ${packages.filter(({ source }) => source).length} of ${count(packages.length, 'package')}`);
  },
  exitStatus: ({ error }) => (error ? exitStatusOf(error.code) : 0),
});
