import { posix } from 'node:path';
import { sortedUnique } from '../../../../core/model/collections';
import { type Version, withoutBuild } from '../../../../core/model/version';
import { fingerprint, mergeFiles, prefixPaths, zip } from '../archives';
import { type Built, type Files, type Identity, type Lowered, type Requirement, settingsOf } from '../driver';
import { unsupportedError } from '../errors';
import { oneLine, type XmlElement, xml } from '../escape';
import {
  checkedName,
  metadataFiles,
  type NameRule,
  partsOf,
  pascalCase,
  personOf,
  requireCode,
  required,
  webAddressOf,
  withinSize,
} from '../metadata';
import { interval, type RequirementSyntax, requirementsOf } from '../requirements';
import { nugetLicense } from './license';

const rule: NameRule = {
  pattern: /^(?=.{1,100}$)\w+([.-]\w+)*$/,
  words: 'up to 100 letters, digits and `_`, with single `.` or `-` between them',
};

const dialect: RequirementSyntax = {
  registry: 'NuGet',
  rangeOf: (range) => interval(range, nugetVersion),
  foreignName: rule.pattern,
  foreignRange: /^(\d[\w.-]*|[[(][\w., -]+[\])])$/,
  example: 'Newtonsoft.Json@13.0.3',
  entry: /^([\w.-]+)\s*[@:/]?(.*)$/s,
  fold: (name) => name.toLowerCase(),
};

const openXml = 'http://schemas.openxmlformats.org/package/2006';

export function nugetName(identity: Identity): string {
  return checkedName(identity, 'nuget', rule, () => partsOf(identity).map(pascalCase).join('.'));
}

export function nugetVersion(version: Version): string {
  const text = withoutBuild(version);
  if (text.length <= 64) return text;
  throw unsupportedError(
    `\`${text}\` is longer than the 64 characters that NuGet takes`,
    'shorten the pre-release label',
  );
}

export async function buildNuget(lowered: Lowered): Promise<Built> {
  requireCode(lowered, /^(lib\/[^/]+\/)?[^/]+\.dll$/, '`.dll` file, at its top or in `lib/<framework>`');
  const [name, version] = [nugetName(lowered), nugetVersion(lowered.version)];
  const settings = settingsOf(lowered, 'nuget');
  const requirements = requirementsOf(lowered, dialect, nugetName);
  const { framework = 'net8.0' } = settings;
  if (!/^[a-z][a-z0-9.-]*$/i.test(framework)) {
    throw unsupportedError(`\`${framework}\` is not a .NET framework`, 'write `framework` like `"net8.0"`');
  }
  const code = frameworksOf(lowered.code).length > 0 ? lowered.code : prefixPaths(`lib/${framework}`, lowered.code);
  const files = mergeFiles(code, metadataFiles(lowered, requirements), nugetLicense(lowered).files);
  const nuspec = nuspecOf(lowered, name, version, requirements, frameworksOf(code));
  // Parts are named by URIs, which NuGet decodes when it unpacks them.
  const parts = mergeFiles(
    [...files].map(([path, content]) => [path.split('/').map(encodeURIComponent).join('/'), content]),
    [[`${name}.nuspec`, nuspec]],
  );
  const contents = mergeFiles(parts, packagingParts(parts, name, version));
  const artifact = withinSize({ file: `${name}.${version}.nupkg`, bytes: zip(contents, lowered.time) }, 250, 'NuGet');
  return { name, version, settings, requirements, artifacts: [artifact], contents, lowered };
}

function frameworksOf(code: Files): string[] {
  return sortedUnique([...code.keys()].flatMap((path) => /^lib\/([^/]+)\/[^/]+\.dll$/.exec(path)?.[1] ?? []));
}

function nuspecOf(
  lowered: Lowered,
  id: string,
  version: string,
  requirements: readonly Requirement[],
  frameworks: readonly string[],
): string {
  const { readme, repository, homepage } = lowered;
  const authors = lowered.authors.map((author) => personOf(author).name).join(', ');
  const dependencies = requirements.map(
    ({ name, range }): XmlElement => ['dependency', [], { id: name, version: range }],
  );
  const metadata: XmlElement[] = [
    ['id', id],
    ['version', version],
    ['authors', required(authors, 'authors', 'NuGet')],
    ['description', required(lowered.description, 'description', 'NuGet', 4000)],
    ...nugetLicense(lowered).elements,
    ['readme', readme?.name.endsWith('.md') ? readme.name : undefined],
    ['projectUrl', webAddressOf(homepage) ?? webAddressOf(repository)],
    ['repository', [], repository ? { type: 'git', url: repository } : {}],
    ['tags', lowered.keywords.map((keyword) => oneLine(keyword).replaceAll(' ', '-')).join(' ')],
    ['dependencies', frameworks.map((targetFramework) => ['group', dependencies, { targetFramework }])],
  ];
  return xml([
    'package',
    [['metadata', metadata]],
    { xmlns: 'http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd' },
  ]);
}

/** What makes a zip an Open Packaging Conventions package. */
function packagingParts(parts: Files, id: string, version: string): Files {
  const properties = `package/services/metadata/core-properties/${fingerprint(parts).slice(0, 32)}.psmdcp`;
  const extensionOf = (path: string): string => posix.extname(path).slice(1).toLowerCase();
  const paths = [...parts.keys()];
  const ContentType = 'application/octet';
  const types: XmlElement[] = [
    ['Default', [], { Extension: 'rels', ContentType: 'application/vnd.openxmlformats-package.relationships+xml' }],
    ['Default', [], { Extension: 'psmdcp', ContentType: 'application/vnd.openxmlformats-package.core-properties+xml' }],
    ...sortedUnique(paths.map(extensionOf).filter(Boolean)).map(
      (Extension): XmlElement => ['Default', [], { Extension, ContentType }],
    ),
    ...paths
      .filter((path) => !extensionOf(path))
      .map((path): XmlElement => ['Override', [], { PartName: `/${path}`, ContentType }]),
  ];
  const relationships = [
    { Type: 'http://schemas.microsoft.com/packaging/2010/07/manifest', Target: `/${id}.nuspec`, Id: 'R1' },
    { Type: `${openXml}/relationships/metadata/core-properties`, Target: `/${properties}`, Id: 'R2' },
  ].map((attributes): XmlElement => ['Relationship', [], attributes]);
  const namespaces = { xmlns: `${openXml}/metadata/core-properties`, 'xmlns:dc': 'http://purl.org/dc/elements/1.1/' };
  return new Map([
    ['[Content_Types].xml', xml(['Types', types, { xmlns: `${openXml}/content-types` }])],
    ['_rels/.rels', xml(['Relationships', relationships, { xmlns: `${openXml}/relationships` }])],
    [properties, xml(['coreProperties', Object.entries({ 'dc:identifier': id, version }), namespaces])],
  ]);
}
