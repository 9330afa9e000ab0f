import { pathToFileURL } from 'node:url';
import type { docMethod } from '../../../protocol/api/doc';
import { toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { count } from '../../output/quantities';

export const doc = defineVerb({
  name: 'doc',
  summary: 'Write searchable HTML for the APIs of the project and its dependencies',
  members: 'many',
  examples: ['doc --open', 'doc --no-deps'],
  changesFiles: true,
  inputs: {
    open: toggle('Open it in the browser, or in the program that BROWSER names'),
    noDeps: toggle('Document the members alone'),
  },
  call: ({ noDeps }, session) => session.call<typeof docMethod>('doc', { noDeps }),
  render({ index, packages }, out, _input, { flags }) {
    out.summary(
      `${flags.dryRun ? 'Would document' : 'Documented'} ${count(packages.length, 'package')}: ${out.path(index)}`,
    );
  },
  async after({ index }, session, { open }) {
    if (!open || session.flags.dryRun) return 0;
    (await import('../../../protocol/open-in-browser')).openInBrowser(session, pathToFileURL(index).href);
    return 0;
  },
});
