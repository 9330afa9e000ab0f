import { ProblemError } from '../../protocol/problem';
import { anyRange, fits, type Range } from '../core/model/range';
import type { RegistryName } from '../core/model/registry-name';
import { newestOf, type PackageIndex, type PublishedRelease } from '../core/model/release';
import { compareVersions } from '../core/model/version';
import type { Catalog } from '../io/registry/catalog';
import type { Specifier } from './specifier';

/** The release that a user means who asks to see one. */
export async function findRelease(
  catalog: Catalog,
  registry: RegistryName,
  { name, range = anyRange }: Specifier,
): Promise<{ index: PackageIndex; release: PublishedRelease }> {
  let index = await catalog.index(registry, name);
  if (!bestIn(index, range) && (await catalog.revalidate())) index = await catalog.index(registry, name);
  const release = bestIn(index, range);
  if (!release) throw await notFound(catalog, registry, index, `${name}@${range.text.replace(/^=/, '')}`);
  return { index, release };
}

export function newestFirst({ releases }: PackageIndex): PublishedRelease[] {
  return releases.toSorted((a, b) => compareVersions(b.version, a.version));
}

/** A yanked release, or a pre-release, is still worth showing where there is no other. */
function bestIn(index: PackageIndex, range: Range): PublishedRelease | undefined {
  const releases = index.releases.filter(({ version }) => range === anyRange || fits(range, version));
  return newestOf(releases) ?? releases.at(-1);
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
