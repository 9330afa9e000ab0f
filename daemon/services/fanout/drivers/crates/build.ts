import { stringify } from 'smol-toml';
import { groupBy } from '../../../../core/model/collections';
import type { Range } from '../../../../core/model/range';
import type { Platform } from '../../../../core/model/target';
import { withoutBuild } from '../../../../core/model/version';
import { filterFiles, mergeFiles, prefixPaths, tarGz } from '../archives';
import { type Built, type Identity, type Lowered, type Requirement, settingsOf } from '../driver';
import { unsupportedError } from '../errors';
import {
  checkedName,
  metadataFiles,
  type NameRule,
  partsOf,
  requireCode,
  required,
  webAddressOf,
  withinSize,
} from '../metadata';
import { comparators, type RequirementSyntax, requirementsOf, shorthand } from '../requirements';

const registry = 'crates.io';
const rule: NameRule = {
  pattern: /^[a-z][\w-]{0,63}$/i,
  words: 'up to 64 letters, digits, `-` and `_`, starting with a letter',
};

const dialect: RequirementSyntax = {
  registry,
  rangeOf,
  foreignName: rule.pattern,
  foreignRange: /^\d+(\.\d+){0,2}$/,
  example: 'serde@1.0',
  fold: (name) => name.toLowerCase().replaceAll('_', '-'),
  hasPlatforms: true,
  hasAliases: true,
};

const conditions: Readonly<Record<Platform, string>> = {
  'linux-arm64': 'all(target_os = "linux", target_arch = "aarch64")',
  'linux-x86_64': 'all(target_os = "linux", target_arch = "x86_64")',
  'macos-arm64': 'all(target_os = "macos", target_arch = "aarch64")',
  'macos-x86_64': 'all(target_os = "macos", target_arch = "x86_64")',
  'windows-x86_64': 'all(target_os = "windows", target_arch = "x86_64")',
};

export function crateName(identity: Identity): string {
  return checkedName(identity, 'crates', rule, () => partsOf(identity).join('-'));
}

export async function buildCrate(lowered: Lowered): Promise<Built> {
  requireCode(lowered, /^(src\/)?(lib|main)\.rs$/, '`src/lib.rs` or `src/main.rs`');
  const [name, version] = [crateName(lowered), withoutBuild(lowered.version)];
  const settings = settingsOf(lowered, 'crates');
  const requirements = requirementsOf(lowered, dialect, crateName);
  const own = filterFiles(lowered.code, (path) => !/^(Cargo\.(lock|toml)|target\/.*)$/.test(path));
  const code = own.has('src/lib.rs') || own.has('src/main.rs') ? own : prefixPaths('src', own);

  const tableOf = (group: readonly Requirement[] = []): object =>
    Object.fromEntries(
      group.map(({ name, range, mochi }) => [
        mochi?.alias ? aliasKey(mochi.alias) : name,
        { package: mochi?.alias && name, version: range, registry: mochi && settings.registry },
      ]),
    );
  const byCondition = groupBy(requirements, ({ mochi }) =>
    mochi?.platforms?.map((each) => conditions[each]).join(', '),
  );
  const conditional = [...byCondition].flatMap(([condition, group]) =>
    condition ? [[`cfg(any(${condition}))`, { dependencies: tableOf(group) }]] : [],
  );
  const manifest = stringify({
    package: { name, version, edition: '2021', ...describe(lowered) },
    dependencies: tableOf(byCondition.get(undefined)),
    target: conditional.length > 0 ? Object.fromEntries(conditional) : undefined,
  });
  const contents = mergeFiles(code, metadataFiles(lowered, requirements), [['Cargo.toml', manifest]]);
  const bytes = await tarGz(prefixPaths(`${name}-${version}`, contents), lowered.time);
  const artifact = withinSize({ file: `${name}-${version}.crate`, bytes }, 10, registry);
  return { name, version, settings, requirements, artifacts: [artifact], contents, lowered };
}

function aliasKey(alias: string): string {
  return alias.replace('@', '').replace('/', '-');
}

function describe({ description, license, licenseFiles, keywords, ...lowered }: Lowered): object {
  const odd = keywords.find((keyword, index) => index >= 5 || !/^[a-z0-9][\w+-]{0,19}$/i.test(keyword));
  if (odd !== undefined) {
    throw unsupportedError(
      `${registry} cannot take the keyword \`${odd}\``,
      'keep to five keywords, each of up to 20 letters, digits, `-`, `_` and `+`',
    );
  }
  const [licenseFile] = licenseFiles.keys();
  const needsFile = licenseFile !== undefined && (!license || license.includes('LicenseRef-'));
  return {
    description: required(description, 'description', registry, 1000),
    ...(needsFile ? { 'license-file': licenseFile } : { license: required(license, 'license', registry) }),
    authors: lowered.authors,
    repository: webAddressOf(lowered.repository),
    homepage: lowered.homepage,
    keywords,
    readme: lowered.readme?.name,
    metadata: { mochi: { capabilities: lowered.capabilities } },
  };
}

function rangeOf(range: Range): string {
  const text = shorthand(range) ?? comparators(range, '=').join(', ');
  if (text) return text;
  throw unsupportedError(
    `${registry} refuses a dependency on any version`,
    'give each dependency a range, such as `^1.2`',
  );
}
