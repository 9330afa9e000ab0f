import { posix } from 'node:path';
import { PackageURL } from 'packageurl-js';
import { getOrAdd, sortedUnique } from '../../core/model/collections';
import { type Ecosystem, targetOf } from '../../core/model/ecosystem';
import type { AbsolutePath } from '../../core/model/path';
import type { Target } from '../../core/model/target';
import { formatSbom } from '../../core/sbom/format';
import { type ForeignPackage, withForeignPackages } from '../../core/sbom/from-lock';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import type { Project } from '../../project/project';
import { projectSbom } from '../../project/sbom/project-sbom';
import { sourceDateEpoch } from '../../project/source-date-epoch';
import { choosePackageFiles, inheritedReadme } from '../pack';
import { onDiskOf } from '../programs';
import { Dependencies } from './dependencies';
import type { Lowered, Requirement } from './drivers/driver';
import { unsupportedError } from './drivers/errors';
import { json } from './drivers/escape';
import { type Code, prebuiltCode, readFiles } from './lowered-code';
import type { BackEnd } from './source/back-end';
import { lowerSource } from './source/lower-source';

/** Reads what all ecosystems share, and gives the function that adds what is one's own. A target without a back end is `prebuilt`. */
export async function loweringOf(
  context: Context,
  project: Project,
  member: LocalPackage,
  scratch: AbsolutePath,
  backEnds: ReadonlyMap<Target, BackEnd>,
): Promise<(ecosystem: Ecosystem) => Promise<Lowered>> {
  const { section, directory } = onDiskOf(member);
  const { version, license, capabilities: own, optionalCapabilities: optional } = section.release;
  const lock = await currentLock(context, project);
  const dependencies = new Dependencies(context, project, member, lock);
  const packed = (await choosePackageFiles(context, project.workspace, member)).files.map(({ path }) => path).sort();
  // Git may check text out with CRLF, which must not change an artifact.
  const texts = async (keeps: (path: string) => boolean): Promise<Map<string, string>> =>
    new Map(
      [...(await readFiles(directory, packed.filter(keeps)))].map(([path, bytes]) => [
        path,
        bytes.toString().replaceAll('\r\n', '\n'),
      ]),
    );

  const inherited = inheritedReadme(project.workspace, member);
  const [readme = inherited && ([inherited.path, inherited.text.replaceAll('\r\n', '\n')] as const)] = await texts(
    (path) => (section.readme ? path === section.readme : /^README(\.\w+)?$/i.test(path)),
  );
  if (section.readme && !readme) {
    throw unsupportedError(`the README \`${section.readme}\` is missing`, 'correct `readme` in `[package]`');
  }
  const shared = {
    ...section,
    version,
    license,
    readme: readme && { name: `README${posix.extname(readme[0]).toLowerCase()}`, text: readme[1] },
    licenseFiles: await texts((path) => /^LICEN[CS]E[\w.-]*$/i.test(path)),
    sources: await texts((path) => path.endsWith('.mochi')),
    time: new Date(sourceDateEpoch(context.env) ?? 0),
  };
  const codeByTarget = new Map<Target, Promise<Code>>();
  const codeFor = (target: Target): Promise<Code> => {
    const backEnd = backEnds.get(target);
    if (backEnd) return lowerSource(context, project, member, backEnd, { lock, target, scratch });
    return prebuiltCode(member, target, section.targetSettings.get(target)?.prebuilt ?? '', packed);
  };

  return async (ecosystem) => {
    const target = targetOf[ecosystem];
    const { files: code, isBundled } = await getOrAdd(codeByTarget, target, () => codeFor(target));
    const needed = dependencies.locked(ecosystem);
    const bundled = isBundled ? await Promise.all(needed.map((each) => dependencies.manifestOf(each))) : [];
    const settings = [...bundled, section].flatMap(({ targetSettings }) => targetSettings.get(target) ?? []);
    const capabilities = sortedUnique([...own, ...needed.flatMap((each) => each.capabilities)]);
    const packages = lock.packages.filter((each) => needed.includes(each) || each.name === member.name);
    const sbom = await projectSbom(context, project.workspace, member, { ...lock, packages }, { target });
    return {
      ...shared,
      code,
      dependencies: isBundled ? [] : await dependencies.direct(ecosystem),
      ffi: settings.flatMap(({ ffi }) => ffi),
      foreignDependencies: new Map(settings.flatMap(({ foreignDependencies }) => [...foreignDependencies])),
      capabilities,
      sidecar: json({
        package: section.name,
        version: version.text,
        target,
        required: own,
        optional,
        transitive: capabilities,
      }),
      sbom(requirements) {
        const foreign = requirements.filter(({ mochi }) => !mochi).map((each) => foreignPackage(ecosystem, each));
        return formatSbom(withForeignPackages(sbom, foreign), 'cyclonedx');
      },
    };
  };
}

const purlTypes: Readonly<Record<Ecosystem, string>> = {
  npm: 'npm',
  jsr: 'npm',
  pypi: 'pypi',
  maven: 'maven',
  kotlin: 'maven',
  nuget: 'nuget',
  crates: 'cargo',
  hex: 'hex',
  swiftpm: 'generic',
};

function foreignPackage(ecosystem: Ecosystem, { name, range }: Requirement): ForeignPackage {
  // What follows `[` are Python's extras, and what follows `#` is a Swift product.
  const parts = name
    .replace(/^https:\/\/|[[#].*/g, '')
    .split(/[/:]/)
    .filter(Boolean);
  const purl = new PackageURL(purlTypes[ecosystem], parts.slice(0, -1).join('/'), parts.at(-1) ?? name);
  return { name, range, purl: purl.toString() };
}
