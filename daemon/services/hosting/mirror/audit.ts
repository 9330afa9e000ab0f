import { randomInt } from 'node:crypto';
import { usageError } from '../../../../protocol/failure';
import type { auditMirrorMethod, Divergence, MirrorAudit } from '../../../../protocol/hosting/serve';
import type { CheckedParamsOf } from '../../../../protocol/method';
import { type Problem, ProblemError } from '../../../../protocol/problem';
import { sortedUnique } from '../../../core/model/collections';
import { isPackageName, nameHint, type PackageName } from '../../../core/model/name';
import type { PackageIndex, PublishedRelease } from '../../../core/model/release';
import { type Address, parseAddress } from '../../../io/registry/address';
import { offlineMiss } from '../../../io/registry/http-problem';
import { indexLineOf } from '../../../io/registry/index-line';
import { type Endpoint, endpointsOf, type RegistrySettings, readRegistrySettings } from '../../../io/registry/settings';
import type { Context } from '../../../project/context';
import { isOffline } from '../../../project/offline';
import { openSources, settingSources } from '../../../project/registry-access';
import { listRegistry } from './list-packages';

export async function auditMirror(
  context: Context,
  params: CheckedParamsOf<typeof auditMirrorMethod>,
): Promise<MirrorAudit> {
  const settings = readRegistrySettings(settingSources(context));
  const { upstream, mirror } = pairNamed(context, settings, params.mirror);
  if (upstream.text === mirror.text) {
    throw usageError(`\`${mirror.text}\` is the default registry itself`, 'name its upstream with `--registry`');
  }
  // Cached files would say how the two stood once, not how they stand.
  const server = [upstream, mirror].find(({ kind }) => kind === 'http');
  if (server && isOffline(context)) throw offlineMiss('the current index', server.text);

  const sources = openSources(context);
  const names =
    params.packages.length > 0
      ? sortedUnique(params.packages.map(checkedName))
      : sample((await listRegistry(context, sources, upstream)).names, params.samples);
  let done = 0;
  const comparisons = names.map(async (name): Promise<Divergence[]> => {
    const [own, copy] = await Promise.all([
      sources.at(upstream).index(name, true),
      sources.at(mirror).index(name, true).catch(unlessMalformed),
    ]);
    context.report({ kind: 'work', title: 'Comparing', done: ++done, total: names.length });
    if (copy instanceof ProblemError) return [{ package: name, kind: 'malformed', detail: copy.message }];
    return compareIndexes(own.index, copy.index);
  });
  const divergences = (await Promise.all(comparisons)).flat();
  const error = divergences.length > 0 ? diverged(mirror, divergences) : undefined;
  return { upstream: upstream.text, mirror: mirror.text, packagesChecked: names.length, divergences, error };
}

/** A mirror is the default registry's, unless an alternate lists it. */
function pairNamed(
  { cwd }: Context,
  settings: RegistrySettings,
  given: string,
): { upstream: Address; mirror: Address } {
  const written = /[:/\\.]/.test(given) ? parseAddress(given, { label: 'the command', base: cwd }) : undefined;
  for (const { address: upstream, mirrors } of settings.alternates.values()) {
    const listed = mirrors?.find(({ name, address }) => name === given || address.text === written?.text);
    if (listed) return { upstream, mirror: listed.address };
  }
  const named = (): Endpoint => settings.mirrors.find(({ name }) => name === given) ?? endpointsOf(settings, given)[0];
  return { upstream: settings.primary.address, mirror: written ?? named().address };
}

/** Drawn anew each time, so that a mirror cannot know which files to keep honest. */
function sample(names: readonly PackageName[], size: number): PackageName[] {
  const drawn = names.map((name) => ({ name, lot: randomInt(2 ** 32) })).sort((a, b) => a.lot - b.lot);
  return sortedUnique(drawn.slice(0, size).map(({ name }) => name));
}

function compareIndexes(own: PackageIndex, copy: PackageIndex): Divergence[] {
  if (own.digest === copy.digest) return [];
  if (copy.digest === '') return [{ package: own.name, kind: 'missing', detail: 'the mirror lacks the package' }];
  const byVersion = ({ releases }: PackageIndex): Map<string, PublishedRelease> =>
    new Map(releases.map((release) => [release.version.text, release]));
  const [owned, copied] = [byVersion(own), byVersion(copy)];
  return [...new Set([...owned.keys(), ...copied.keys()])].reverse().flatMap((version) => {
    const difference = compareReleases(owned.get(version), copied.get(version));
    return difference ? { package: own.name, version, ...difference } : [];
  });
}

function compareReleases(
  own?: PublishedRelease,
  copy?: PublishedRelease,
): Pick<Divergence, 'kind' | 'detail'> | undefined {
  if (!copy) return { kind: 'missing', detail: 'the mirror lacks it' };
  if (!own) return { kind: 'extra', detail: 'only the mirror has it' };
  const [ownLine, copyLine] = [indexLineOf(own), indexLineOf(copy)];
  const keys = sortedUnique([...Object.keys(ownLine), ...Object.keys(copyLine)]).filter(
    (key) => JSON.stringify(ownLine[key]) !== JSON.stringify(copyLine[key]),
  );
  const hash = (['b3', 's2'] as const).find((key) => keys.includes(key));
  if (hash) return { kind: 'hash', detail: `upstream has ${hash} ${ownLine[hash]}, the mirror ${copyLine[hash]}` };
  if (keys.length === 0 && own.published.unsupported === copy.published.unsupported) return undefined;
  if (keys.length > 0 && keys.every((key) => ['y', 'yr', 'yb', 'dp'].includes(key))) {
    const detail = `it is yanked only ${own.published.yanked ? 'upstream' : 'in the mirror'}`;
    return {
      kind: 'yank',
      detail: keys.includes('y') ? detail : 'its deprecation, or the reason for its yank, differs',
    };
  }
  const which = keys.length > 0 ? ` in ${keys.map((key) => `\`${key}\``).join(', ')}` : '';
  return { kind: 'metadata', detail: `the index lines differ${which}` };
}

function diverged(mirror: Address, divergences: readonly Divergence[]): Problem {
  const isOnlyBehind = divergences.every(({ kind }) => kind === 'missing' || kind === 'yank');
  return {
    code: 'M057_INDEX_E006',
    message: `the mirror at \`${mirror.text}\` differs from its registry`,
    hint: isOnlyBehind
      ? 'it may only be behind: run `mochi pkg mirror sync --dest <DIR>` there'
      : 'being behind does not explain this: stop using the mirror, and tell whoever runs it',
  };
}

function checkedName(name: string): PackageName {
  if (isPackageName(name)) return name;
  throw usageError(`\`${name}\` is not a valid package name`, nameHint(name));
}

function unlessMalformed(error: unknown): ProblemError {
  if (error instanceof ProblemError && error.problem.code === 'M057_INDEX_E002') return error;
  throw error;
}
