import * as v from 'valibot';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import type { About, infoMethod, PackageInfo } from '../../../protocol/registries/search';
import { type PackageName, splitName } from '../../core/model/name';
import { anyRange, fits, type Range } from '../../core/model/range';
import type { PackageIndex, PublishedRelease } from '../../core/model/release';
import { newestOf } from '../../core/model/release';
import { compareVersions } from '../../core/model/version';
import type { Address } from '../../io/registry/address';
import type { Catalog } from '../../io/registry/catalog';
import { timestampOf } from '../../io/registry/index-line';
import { openCatalog } from '../../io/registry/open-catalog';
import { endpointsOf, readRegistrySettings } from '../../io/registry/settings';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';
import { openSources, settingSources } from '../../project/registry-access';
import { parseExactSpecifier } from '../../project/specifier';
import { aboutRelease, FolderStorage } from '../hosting';

export async function info(context: Context, params: CheckedParamsOf<typeof infoMethod>): Promise<PackageInfo> {
  const { name, range = anyRange } = parseExactSpecifier(params.package, context);
  const sources = settingSources(context);
  const options = { ...sources, offline: isOffline(context), revalidate: false };
  const catalog = openCatalog(context.daemon.registries, context, options);
  const registry = params.from ?? catalog.registryOf(name);

  let index = await catalog.index(registry, name);
  if (!bestIn(index, range) && (await catalog.revalidate())) index = await catalog.index(registry, name);
  const release = bestIn(index, range);
  if (!release) throw await notFound(catalog, registry, index, params.package);

  const [{ address }] = endpointsOf(readRegistrySettings(sources), registry);
  return { ...describe(index, release), registry, ...(await readAbout(context, address, name, release)) };
}

/** A yanked release, or a pre-release, is still worth showing where there is no other. */
function bestIn(index: PackageIndex, range: Range): PublishedRelease | undefined {
  const releases = index.releases.filter(({ version }) => range === anyRange || fits(range, version));
  return newestOf(releases) ?? releases.at(-1);
}

function describe(index: PackageIndex, release: PublishedRelease): Omit<PackageInfo, keyof About | 'registry'> {
  const timeOf = ({ published: { releasedAt } }: PublishedRelease): string | undefined =>
    releasedAt === undefined ? undefined : timestampOf(releasedAt);
  return {
    name: index.name,
    version: release.version.text,
    latest: newestOf(index.releases)?.version.text,
    license: release.license,
    mochi: release.compiler?.text,
    ...release.published,
    releasedAt: timeOf(release),
    targets: release.targets,
    capabilities: release.capabilities,
    optionalCapabilities: release.optionalCapabilities,
    features: Object.fromEntries(release.features),
    dependencies: release.dependencies.map(({ name, range, kind, optional, features, condition, only }) => ({
      name,
      range: range.text,
      kind,
      optional,
      features,
      only: condition ? [condition] : only,
    })),
    versions: newestFirst(index).map((each) => ({
      version: each.version.text,
      yanked: each.published.yanked,
      releasedAt: timeOf(each),
    })),
  };
}

const text = v.fallback(v.optional(v.string()), undefined);
const texts = v.fallback(v.array(v.string()), []);
const aboutSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ description: text, authors: texts, keywords: texts, repository: text, homepage: text, readme: text }),
);

/** A static server has no `_info` and the index has answered already, so a failure here only leaves it shorter. */
async function readAbout(
  context: Context,
  address: Address,
  name: PackageName,
  release: PublishedRelease,
): Promise<About> {
  if (address.kind === 'folder')
    return aboutRelease(new FolderStorage(context, address.text), release.published.blake3);
  const { scope = '-', base } = splitName(name);
  const path = `_info/${scope}/${base}?${new URLSearchParams({ version: release.version.text })}`;
  try {
    const reply = await openSources(context).withoutRetries().askApi(address, path);
    return v.parse(aboutSchema, reply);
  } catch (error) {
    if (error instanceof ProblemError || v.isValiError(error)) return { authors: [], keywords: [] };
    throw error;
  }
}

async function notFound(
  catalog: Catalog,
  registry: string,
  index: PackageIndex,
  wanted: string,
): Promise<ProblemError> {
  const where = registry === 'default' ? 'the registry' : `the registry \`${registry}\``;
  if (index.releases.length > 0) {
    const newest = newestFirst(index).slice(0, 5);
    const hint = `its newest versions are ${newest.map(({ version }) => version.text).join(', ')}`;
    return new ProblemError({ code: 'M057_INDEX_E008', message: `${where} has no \`${wanted}\``, hint });
  }
  const alike = (await catalog.namesLike(registry, index.name)).find((name) => name !== index.name);
  return new ProblemError({
    code: 'M057_INDEX_E008',
    message: `${where} has no package \`${index.name}\``,
    hint: alike
      ? `did you mean \`${alike}\`?`
      : `check the spelling, or look for it with \`mochi pkg search ${index.name}${registry === 'default' ? '' : ` --from ${registry}`}\``,
  });
}

function newestFirst({ releases }: PackageIndex): PublishedRelease[] {
  return releases.toSorted((a, b) => compareVersions(b.version, a.version));
}
