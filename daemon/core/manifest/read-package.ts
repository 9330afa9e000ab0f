import type { Capability } from '../model/capability';
import { compareText } from '../model/collections';
import { isLicenseExpression } from '../model/license';
import type { PackageName } from '../model/name';
import { intersectRanges, parseRange, type Range } from '../model/range';
import type { Release } from '../model/release';
import { parseVersion, type Version } from '../model/version';
import { type Field, isTable } from './field';
import type { PackageSection } from './manifest';
import { readDependencyTables } from './read-dependency';
import { readFeatures } from './read-features';
import { readPublishSettings } from './read-publish-settings';
import { readTargets } from './read-targets';
import { capabilityWords, readInnerPath, readName, readRange, readWords } from './read-values';
import { dependencyTables, schema } from './schema';

export const currentEdition = '2026';

export const semverCheckWords = {
  noun: 'level',
  code: 'M057_MANIFEST_E013',
  words: ['allow', 'warn', 'deny'],
} as const;

export const maintenanceWords = {
  noun: 'maintenance status',
  code: 'M057_MANIFEST_E013',
  words: ['active', 'passive', 'eol'],
} as const;

// These stand in for a name or version at fault, so that an editor can still work with the rest.
const unnamed = 'unnamed' as PackageName;
const unversioned: Version = { text: '0.0.0', major: 0, minor: 0, patch: 0, isPrerelease: false };

export function readPackage(top: Field, inheritedKeys: readonly string[]): PackageSection {
  const section = top.get('package').withKeys(schema.package);
  if (!inheritedKeys.includes('version')) section.get('version').required('"0.1.0"');
  const targets = readTargets(top.get('targets'));
  const dependencies = [...readDependencyTables(top), ...targets.dependencies];
  const { release, ...about } = readInheritable(section);
  return {
    name: readName(section.get('name').required('"my-package"')) ?? unnamed,
    ...about,
    release: {
      ...release,
      dependencies: dependencies.sort(
        (a, b) =>
          compareText(a.name, b.name) ||
          compareText(a.condition ?? '', b.condition ?? '') ||
          compareText(a.kind, b.kind) ||
          compareText(a.alias ?? '', b.alias ?? ''),
      ),
      features: readFeatures(top.get('features'), writtenDependencyNames(top)),
      ...readCapabilities(top.get('capabilities')),
      targets: targets.supported,
    },
    inheritedKeys,
    defaultTargets: targets.defaults,
    targetSettings: targets.settings,
    publishSettings: readPublishSettings(top.get('targets').get('publish')),
    provenance: readProvenance(top.get('provenance')),
  };
}

type InheritableValues = Omit<
  PackageSection,
  'name' | 'release' | 'inheritedKeys' | 'defaultTargets' | 'targetSettings' | 'publishSettings' | 'provenance'
> & { readonly release: Pick<Release, 'version' | 'compiler' | 'license' | 'endOfLife'> };

/** The keys that `[package]` and `[workspace.package]` have in common. */
export function readInheritable(section: Field): InheritableValues {
  return {
    release: {
      version: readVersion(section.get('version')) ?? unversioned,
      compiler: readCompiler(section),
      license: readLicense(section.get('license')),
      ...readMaintenance(section),
    },
    edition: readEdition(section.get('edition')),
    description: readDescription(section.get('description')),
    authors: section.get('authors').strings() ?? [],
    repository: section.get('repository').string(),
    homepage: section.get('homepage').string(),
    keywords: readKeywords(section.get('keywords')),
    categories: section.get('categories').strings() ?? [],
    readme: readInnerPath(section.get('readme')),
    include: section.get('include').strings(),
    exclude: section.get('exclude').strings(),
    isPublishable: section.get('publish').boolean() ?? true,
    semverCheck: section.get('semver-check').oneOf(semverCheckWords) ?? 'warn',
  };
}

function readVersion(field: Field): Version | undefined {
  const rule = 'write three numbers in quotes, such as `"1.0.0"` or `"1.0.0-rc.1"`';
  if (typeof field.value === 'number') return field.fail('M057_MANIFEST_E004', 'a version must be in quotes', rule);
  const text = field.string();
  if (text === undefined) return undefined;
  const version = parseVersion(text);
  if (version) return version;
  const bare = text.trim().replace(/^v/, '');
  const meant = [bare, `${bare}.0`, `${bare}.0.0`].find(parseVersion);
  return field.fail('M057_MANIFEST_E004', `\`${text}\` is not a valid version`, meant ? `write \`"${meant}"\`` : rule);
}

function readEdition(field: Field): string {
  const edition = field.string() ?? currentEdition;
  if (edition !== currentEdition) {
    const hint = `write \`edition = "${currentEdition}"\`, or upgrade mochid`;
    field.fail('M057_MANIFEST_E014', `edition \`${edition}\` is not supported`, hint);
  }
  return edition;
}

function readCompiler(section: Field): Range | undefined {
  const range = readRange(section.get('mochi'));
  const field = section.get('min-mochi-version');
  const minimum = field.string();
  if (minimum === undefined) return range;
  const floor = parseRange(`>=${minimum}`);
  if (!('fault' in floor) && /^\d[^\s,]*$/.test(minimum)) return range ? intersectRanges(range, floor) : floor;
  field.fail(
    'M057_MANIFEST_E004',
    `\`${minimum}\` is not a version`,
    'write one such as `"0.10"`; `mochi` takes a range',
  );
  return range;
}

const commonLicenses = ['MIT', 'Apache-2.0', 'BSD-2-Clause', 'BSD-3-Clause', 'ISC', 'MPL-2.0', 'GPL-3.0-only'];

function readLicense(field: Field): string | undefined {
  const license = field.string();
  if (license === undefined || isLicenseExpression(license)) return license;
  const rule = 'write one such as `MIT` or `Apache-2.0 OR MIT`, or `LicenseRef-<name>` for your own terms';
  const meant = commonLicenses.find((known) => known.toLowerCase().startsWith(license.toLowerCase().replace(' ', '-')));
  const hint = meant && license ? `did you mean \`${meant}\`?` : rule;
  return field.fail('M057_MANIFEST_E005', `\`${license}\` is not an SPDX licence expression`, hint);
}

function readMaintenance(section: Field): Pick<Release, 'endOfLife'> | undefined {
  const field = section.get('maintenance-since');
  const since = field.value instanceof Date ? field.value.toISOString().slice(0, 10) : field.string();
  return section.get('maintenance').oneOf(maintenanceWords) === 'eol' ? { endOfLife: { since } } : undefined;
}

function readDescription(field: Field): string | undefined {
  const description = field.string();
  if (description !== undefined && ([...description].length > 200 || /\p{Cc}/u.test(description))) {
    field.warn('a description should be one line of at most 200 characters', 'move the rest to the README');
  }
  return description;
}

function readKeywords(field: Field): string[] {
  const keywords = field.strings() ?? [];
  if (keywords.length > 5 || keywords.some((keyword) => keyword.length > 32)) {
    field.warn('there should be at most 5 keywords, of at most 32 characters each', 'keep the most telling ones');
  }
  return keywords;
}

function readCapabilities(section: Field): { capabilities: Capability[]; optionalCapabilities: Capability[] } {
  const optionalCapabilities = readWords(section.get('optional'), capabilityWords) ?? [];
  for (const element of section
    .get('optional_features')
    .entries()
    .flatMap(([, list]) => list.elements())) {
    const capability = element.oneOf(capabilityWords);
    if (capability && !optionalCapabilities.includes(capability)) {
      const hint = 'add it to `[capabilities] optional`';
      element.fail('M057_MANIFEST_E007', `\`${capability}\` is not an optional capability of this package`, hint);
    }
  }
  return { capabilities: readWords(section.get('required'), capabilityWords) ?? [], optionalCapabilities };
}

function readProvenance(section: Field): Map<string, string> {
  section.withKeys(schema.provenance);
  return new Map(
    schema.provenance.flatMap((key) => {
      const field = section.get(key);
      const isTime = field.value instanceof Date || typeof field.value === 'number';
      const text = isTime ? JSON.stringify(field.value).replaceAll('"', '') : field.string();
      return text === undefined ? [] : [[key, text] as const];
    }),
  );
}

function writtenDependencyNames(top: Field): Set<string> {
  const keysOf = ({ value }: Field): string[] => (isTable(value) ? Object.keys(value) : []);
  const targets = top.get('targets');
  const conditions = keysOf(targets).map((key) => targets.get(key));
  const tables = [top, ...conditions].flatMap((holder) => Object.keys(dependencyTables).map((key) => holder.get(key)));
  return new Set(tables.flatMap(keysOf));
}
