import type { fetchMethod, InstallChange } from '../../../protocol/install/fetch';
import { defineVerb } from '../../command-line/verb';
import { dim, green, red, yellow } from '../../output/paint';
import { count } from '../../output/quantities';
import { strictInput } from '../audit/signatures';
import { selectionInputs } from '../dependencies/selection-inputs';

export const fetch = defineVerb({
  name: 'fetch',
  aliases: ['install'],
  summary: 'Install the locked packages into .mochi/deps',
  members: 'many',
  details:
    'A missing or stale lock is brought up to date first. Every package is verified, one that was changed is installed again, and those no longer selected are removed.',
  examples: ['fetch', 'fetch --frozen --no-dev', 'fetch --target python --features tls'],
  inputs: { ...selectionInputs, ...strictInput },
  changesFiles: true,
  call: (input, session) => session.call<typeof fetchMethod>('fetch', input),
  render({ packages, changes, downloaded }, out, _input, { flags }) {
    const total = count(packages.filter(({ source }) => source !== 'workspace').length, 'package');
    if (changes.length === 0) return out.summary(`Up to date: ${total}`);
    out.summary(changes.map(lineOf).join('\n'));
    out.summary(flags.dryRun ? `Would have ${total}` : `Fetched ${total} (${downloaded} downloaded)`);
  },
});

function lineOf({ kind, name, version, from }: InstallChange): string {
  if (kind === 'added') return `${green('+')} ${name} ${version}`;
  if (kind === 'removed') return `${red('-')} ${name} ${version}`;
  if (kind === 'updated' && from !== version) return `${yellow('~')} ${name} ${from} -> ${version}`;
  return `${yellow('~')} ${name} ${version} ${dim(kind === 'mended' ? '(its files had been changed)' : '(other content)')}`;
}
