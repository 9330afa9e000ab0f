import { ProblemError } from '../../../protocol/problem';
import {
  accepts,
  type CapabilityGain,
  capabilityGains,
  changedHashes,
  changedSigners,
} from '../../core/lockfile/consent';
import { idOf, type Lock } from '../../core/lockfile/lock';
import type { Capability } from '../../core/model/capability';
import { sortedUnique } from '../../core/model/collections';
import { listOfLiterals } from '../../core/model/english-list';
import type { Context } from '../context';
import type { Project } from '../project';

/** For each, `true` accepts every change of that kind, and a list those of some packages. */
export interface Consent {
  readonly acceptCapabilities?: boolean | readonly string[];
  readonly acceptSigners?: boolean | readonly string[];
  readonly acceptHashes?: boolean | readonly string[];
  /** Capabilities that the user has just granted by choosing a fix. */
  readonly granted?: readonly Capability[];
  /** Where nobody sees what a new dependency brings: the only capabilities that it may bring. */
  readonly limitedTo?: readonly Capability[];
}

/** What auto-relock may accept, if it covers the project: the capabilities in the lock, or in it until a moment ago. */
export function autoRelockConsent({ daemon }: Context, { workspace, stored }: Project): Consent {
  const watch = daemon.watches.find(workspace.root);
  if (!watch?.job || !stored) return {};
  const packages = [...stored.sides.flatMap((side) => side.packages), ...watch.droppedPins.recent()];
  return { limitedTo: packages.flatMap(({ source, capabilities }) => (source === 'workspace' ? [] : capabilities)) };
}

/** Stops a change of trust that the user has not agreed to. Returns the capabilities that are newly accepted. */
export function checkConsent(before: readonly Lock[], after: Lock, consent: Consent): CapabilityGain[] {
  checkHashes(before, after, consent);
  checkSigners(before, after, consent);
  const gains = capabilityGains(before, after);
  const refused = gains.filter(
    ({ origin, capability, gainers }) =>
      !accepts(consent.acceptCapabilities, origin.name) &&
      !consent.granted?.includes(capability) &&
      !gainers.every((name) => accepts(consent.acceptCapabilities, name)),
  );
  if (refused.length === 0) return checkLimit(gains, consent);

  const lines = refused.map(({ origin, capability, gainers }) => {
    const above = gainers.filter((name) => name !== origin.name);
    const seen = sortedUnique(before.flatMap(({ capabilitiesSeen }) => capabilitiesSeen.get(origin.name) ?? []));
    const through = above.length > 0 ? `, and through it so would ${listOfLiterals(above, 4)}` : '';
    return `\`${idOf(origin)}\` requires \`${capability}\`${through} (accepted so far: ${seen.join(', ') || 'none'})`;
  });
  const names = sortedUnique(refused.map(({ origin }) => origin.name));
  throw new ProblemError({
    code: 'M057_LOCK_E006',
    message: [`${listOfLiterals(names, 4)} would gain capabilities that you have not accepted`, ...lines].join('\n'),
    hint: `if you trust the change, run the command again with \`--accept-capabilities=${names.join(',')}\``,
  });
}

function checkLimit(gains: CapabilityGain[], { limitedTo }: Consent): CapabilityGain[] {
  const novel = gains.filter(({ capability }) => limitedTo?.includes(capability) === false);
  if (novel.length === 0) return gains;
  const capabilities = listOfLiterals(sortedUnique(novel.map(({ capability }) => capability)));
  const lines = novel.map(({ origin, capability }) => `\`${idOf(origin)}\` requires \`${capability}\``);
  throw new ProblemError({
    code: 'M057_LOCK_E006',
    message: [`${capabilities} would be new to this project, so a save alone does not lock it`, ...lines].join('\n'),
    hint: 'if you trust the change, run `mochi pkg fetch`',
  });
}

function checkHashes(before: readonly Lock[], after: Lock, { acceptHashes }: Consent): void {
  const changed = changedHashes(before, after).filter(({ old }) => !accepts(acceptHashes, old.name));
  if (changed.length === 0) return;
  const lines = changed.map(({ old, replacement }) => {
    const hash = old.digests?.blake3 === replacement.digests?.blake3 ? 'sha256' : 'blake3';
    return `\`${idOf(old)}\` was locked with ${hash} ${old.digests?.[hash]}, and the index now says ${replacement.digests?.[hash]}`;
  });
  throw new ProblemError({
    code: 'M057_LOCK_E008',
    message: ['a version that is already locked has other hashes in the registry', ...lines].join('\n'),
    hint: 'a published version should never change, so find out why; then run the command again with `--accept-hashes`',
  });
}

function checkSigners(before: readonly Lock[], after: Lock, { acceptSigners }: Consent): void {
  const changed = changedSigners(before, after).filter(({ old }) => !accepts(acceptSigners, old.name));
  if (changed.length === 0) return;
  const lines = changed.map(({ old, replacement }) => {
    const now = replacement.signer === undefined ? 'is unsigned' : `is signed by ${JSON.stringify(replacement.signer)}`;
    return `\`${idOf(old)}\` was signed by ${JSON.stringify(old.signer)}, and \`${idOf(replacement)}\` ${now}`;
  });
  throw new ProblemError({
    code: 'M057_LOCK_E007',
    message: ['a package has lost or changed its signer', ...lines].join('\n'),
    hint: 'if you trust the change, run the command again with `--accept-signers`',
  });
}
