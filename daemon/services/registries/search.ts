import * as v from 'valibot';
import { asProblem, usageError } from '../../../protocol/failure';
import type { CheckedParamsOf, ResultOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import type { SearchHit, searchMethod } from '../../../protocol/registries/search';
import { isPackageName } from '../../core/model/name';
import type { RegistryName } from '../../core/model/registry-name';
import { newestOf } from '../../core/model/release';
import type { Address } from '../../io/registry/address';
import { Failover } from '../../io/registry/failover';
import { PrivateNames } from '../../io/registry/private-names';
import { endpointsOf, readRegistrySettings, registryNamesOf } from '../../io/registry/settings';
import type { RegistrySources } from '../../io/registry/sources';
import type { Context } from '../../project/context';
import { openSources, settingSources } from '../../project/registry-access';
import { bestHits, FolderStorage, listRegistry, searchScore, wordsOf } from '../hosting';

const hitSchema = v.object({
  name: v.string(),
  version: v.string(),
  description: v.fallback(v.optional(v.string()), undefined),
  score: v.fallback(v.number(), 0),
});
const hitsSchema = v.pipe(v.string(), v.parseJson(), v.array(hitSchema));

export async function search(
  context: Context,
  { query, from, limit }: CheckedParamsOf<typeof searchMethod>,
): Promise<ResultOf<typeof searchMethod>> {
  if (query.trim() === '') throw usageError('there is nothing to search for', 'give a word, as in `search json`');
  const sources = openSources(context);
  const where = settingSources(context);
  const settings = readRegistrySettings(where);
  const privateNames = new PrivateNames(settings, where);
  const only = from ?? privateNames.registryToSearch(query);
  const registries = from === undefined && only === 'default' ? registryNamesOf(settings) : [only];

  const searchIn = async (registry: RegistryName): Promise<SearchHit[]> => {
    const failover = new Failover(endpointsOf(settings, registry), sources, context);
    const hits = await failover.ask('a search', (address) => searchAt(context, sources, address, query, limit));
    // Here `add` would take the private package, so its namesake must not be offered as if it were that.
    const isNamesake = (name: string): boolean =>
      from === undefined && isPackageName(name) && !['default', registry].includes(privateNames.registryOf(name));
    return hits
      .filter(({ name }) => !isNamesake(name))
      .map((hit) => (registry === 'default' ? hit : { ...hit, registry }));
  };
  const outcomes = await Promise.all(registries.map((registry) => searchIn(registry).catch(asProblem)));
  const failures = outcomes.filter((outcome) => outcome instanceof ProblemError);
  if (failures.length === outcomes.length) throw failures[0];
  for (const { problem } of failures) {
    warn(context, { message: `one registry was not searched: ${problem.message}`, hint: problem.hint });
  }
  const hits = outcomes.flatMap((outcome) => (outcome instanceof ProblemError ? [] : outcome));
  // Among equals, the team's own package comes first.
  const rank = ({ score, registry }: SearchHit): number => score + (registry ? Number.EPSILON : 0);
  return { packages: (registries.length > 1 ? hits.sort((a, b) => rank(b) - rank(a)) : hits).slice(0, limit) };
}

async function searchAt(
  context: Context,
  sources: RegistrySources,
  address: Address,
  query: string,
  limit: number,
): Promise<SearchHit[]> {
  if (address.kind === 'folder') return new FolderStorage(context, address.text).search(query, limit);
  const reply = await sources.askApi(address, `_search?${new URLSearchParams({ q: query, limit: `${limit}` })}`);
  if (reply === undefined) return searchNames(context, sources, address, query, limit);
  const hits = v.safeParse(hitsSchema, reply);
  if (hits.success) return hits.output.slice(0, limit);
  throw new ProblemError({
    code: 'M057_INDEX_E002',
    message: `the search of \`${address.text}\` did not answer with a list of packages`,
    hint: 'check the address, or tell whoever runs the registry',
  });
}

/** A static server cannot search, but its feed names every package. */
async function searchNames(
  context: Context,
  sources: RegistrySources,
  address: Address,
  query: string,
  limit: number,
): Promise<SearchHit[]> {
  const { names } = await listRegistry(context, sources, address);
  const words = wordsOf(query);
  const alike = names
    .map((name) => ({ name, score: searchScore(words, { name, keywords: [] }) }))
    .filter(({ score }) => score > 0);
  const hits = bestHits(alike, limit).map(async ({ name, score }) => {
    const latest = newestOf((await sources.at(address).index(name, false)).index.releases);
    return latest ? [{ name, version: latest.version.text, score }] : [];
  });
  return (await Promise.all(hits)).flat();
}
