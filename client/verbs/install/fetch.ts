import type { Change } from '../../../protocol/dependencies/lock';
import type { fetchMethod, InstallChange } from '../../../protocol/install/fetch';
import { defineVerb } from '../../command-line/verb';
import { count } from '../../output/quantities';
import { strictInput } from '../audit/signatures';
import { changeLines } from '../dependencies/lock-output';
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
    // Members and path packages are used where they are.
    const installed = packages.filter(({ source }) => source !== 'workspace' && source !== 'path').length;
    const total = count(installed, 'package');
    if (changes.length === 0) return out.summary(`Up to date: ${total}`);
    out.summary(changeLines(changes.map(asChange), flags.verbose).join('\n'));
    if (flags.dryRun) return out.summary(`Would have ${total}`);
    const fetched = changes.filter(({ kind }) => kind !== 'removed').length;
    if (fetched === 0) return out.summary(`Removed ${count(changes.length, 'package')}, leaving ${installed}`);
    const inAll = fetched < installed ? `, ${installed} in all` : '';
    out.summary(`Fetched ${count(fetched, 'package')} (${downloaded} downloaded)${inAll}`);
  },
});

function asChange({ kind, name, version, from }: InstallChange): Change {
  if (kind === 'added') return { name, to: version };
  if (kind === 'removed') return { name, from: version };
  if (kind === 'updated' && from !== version) return { name, from, to: version };
  return {
    name,
    from: version,
    to: version,
    reason: kind === 'mended' ? 'its files had been changed' : 'other content',
  };
}
