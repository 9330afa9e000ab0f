import * as v from 'valibot';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import type { About, infoMethod, PackageInfo } from '../../../protocol/registries/search';
import { type PackageName, splitName } from '../../core/model/name';
import type { PackageIndex, PublishedRelease } from '../../core/model/release';
import { newestOf } from '../../core/model/release';
import type { Address } from '../../io/registry/address';
import { timestampOf } from '../../io/registry/index-line';
import { endpointsOf, readRegistrySettings } from '../../io/registry/settings';
import type { Context } from '../../project/context';
import { findRelease, newestFirst } from '../../project/find-release';
import { catalogFor, openSources, settingSources } from '../../project/registry-access';
import { parseExactSpecifier } from '../../project/specifier';
import { aboutRelease, FolderStorage } from '../hosting';

export async function info(context: Context, params: CheckedParamsOf<typeof infoMethod>): Promise<PackageInfo> {
  const specifier = parseExactSpecifier(params.package, context);
  const { name } = specifier;
  const sources = settingSources(context);
  const catalog = catalogFor(context, sources);
  const registry = params.from ?? catalog.registryOf(name);
  const { index, release } = await findRelease(catalog, registry, specifier);
  const [{ address }] = endpointsOf(readRegistrySettings(sources), registry);
  return { ...describe(index, release), registry, ...(await readAbout(context, address, name, release)) };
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
