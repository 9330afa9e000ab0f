import { stringify } from 'smol-toml';
import type { Platform } from '../../../../core/model/target';
import type { Version } from '../../../../core/model/version';
import { digest, filterFiles, mergeFiles, prefixPaths, tarGz, zip } from '../archives';
import { type Built, type Files, type Identity, type Lowered, type Requirement, settingsOf } from '../driver';
import { unsupportedError } from '../errors';
import { oneLine } from '../escape';
import {
  checkedName,
  type NameRule,
  partsOf,
  personOf,
  requireCode,
  required,
  sbomFile,
  webAddressOf,
  withinSize,
} from '../metadata';
import { comparators, orderedPrerelease, type RequirementSyntax, requirementsOf } from '../requirements';

const rule: NameRule = {
  pattern: /^[a-z0-9]([\w.-]*[a-z0-9])?$/i,
  words: 'letters, digits, `.`, `-` and `_`, with a letter or digit at each end',
};

const clause = /(?:[<>]=?|[=!~]=|===) *\d[\w.*+!]*/.source;
const dialect: RequirementSyntax = {
  registry: 'PyPI',
  rangeOf: (range) => comparators(range, '==', pypiVersion).join(','),
  foreignName: /^[a-z0-9]([\w.-]*[a-z0-9])?(\[[\w., -]+\])?$/i,
  foreignRange: new RegExp(`^(${clause}( *, *${clause})*)?( *;[ -~]+)?$`),
  example: 'httpx[http2]>=0.27,<1',
  entry: /^([\w.-]+(?:\[[^\]]*\])?)(?:@(?=[\d^~<>=*]))?(.*)$/s,
  fold: normalizeName,
  hasPlatforms: true,
};

const markers: Readonly<Record<Platform, string>> = {
  'linux-arm64': 'sys_platform == "linux" and platform_machine == "aarch64"',
  'linux-x86_64': 'sys_platform == "linux" and platform_machine == "x86_64"',
  'macos-arm64': 'sys_platform == "darwin" and platform_machine == "arm64"',
  'macos-x86_64': 'sys_platform == "darwin" and platform_machine == "x86_64"',
  'windows-x86_64': 'sys_platform == "win32" and platform_machine == "AMD64"',
};

export function pypiName(identity: Identity): string {
  return checkedName(identity, 'pypi', rule, () => normalizeName(partsOf(identity).join('-')));
}

export function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[._-]+/g, '-');
}

export function pypiVersion(version: Version): string {
  const { label, number = '' } = orderedPrerelease(version, 'PyPI') ?? {};
  const letters = label === 'rc' ? label : (label?.[0] ?? '');
  return `${version.major}.${version.minor}.${version.patch}${letters}${number}`;
}

export async function buildPypi(lowered: Lowered): Promise<Built> {
  requireCode(lowered, /^[A-Za-z_]\w*(\/.+)?\.py$/, 'Python package or module that can be imported');
  const native = [...lowered.code.keys()].find((path) => /\.(so|pyd|dylib)$/.test(path));
  if (native)
    throw unsupportedError(`a wheel for every platform cannot hold \`${native}\``, 'depend on it through `ffi`');

  const [name, version] = [pypiName(lowered), pypiVersion(lowered.version)];
  const requirements = requirementsOf(lowered, dialect, pypiName);
  const project = projectOf(lowered, name, version, requirements);
  const stem = `${normalizeName(name).replaceAll('-', '_')}-${version}`;
  const { time, readme, licenseFiles } = lowered;
  const code = withSidecar(lowered);
  const metadata = coreMetadata(project, lowered);

  const info = mergeFiles(prefixPaths('licenses', licenseFiles), [
    ['METADATA', metadata],
    ['WHEEL', 'Wheel-Version: 1.0\nGenerator: mochid\nRoot-Is-Purelib: true\nTag: py3-none-any\n'],
    ['mochi_caps.json', lowered.sidecar],
    [`sboms/${sbomFile}`, lowered.sbom(requirements)],
  ]);
  const contents = withRecord(
    new Map([...code, ...prefixPaths(`${stem}.dist-info`, info)]),
    `${stem}.dist-info/RECORD`,
  );
  const source = mergeFiles(prefixPaths('src', code), licenseFiles, readme ? [[readme.name, readme.text]] : [], [
    ['PKG-INFO', metadata],
    ['pyproject.toml', pyproject(project)],
    [sbomFile, lowered.sbom(requirements)],
  ]);
  const wheel = withinSize({ file: `${stem}-py3-none-any.whl`, bytes: zip(contents, time) }, 100, 'PyPI');
  const sdist = withinSize(
    { file: `${stem}.tar.gz`, bytes: await tarGz(prefixPaths(stem, source), time) },
    100,
    'PyPI',
  );
  return {
    name,
    version,
    settings: settingsOf(lowered, 'pypi'),
    requirements,
    artifacts: [wheel, sdist],
    contents,
    lowered,
  };
}

/** Each top-level package gets the sidecar, since that is where its code can find it. */
function withSidecar({ code, sidecar }: Lowered): Files {
  const packages = [...filterFiles(code, (path) => /^[^/]+\/__init__\.py$/.test(path)).keys()];
  return mergeFiles(
    code,
    packages.map((path) => [path.replace('__init__.py', 'mochi_caps.json'), sidecar]),
  );
}

/** The `[project]` table, from which the metadata is written too, so that a wheel built from the sdist agrees. */
interface Project {
  readonly name: string;
  readonly version: string;
  readonly description?: string;
  readonly readme?: { readonly file?: string; readonly text?: string; readonly 'content-type': string };
  readonly license?: string;
  readonly 'license-files': readonly string[];
  readonly authors: readonly { readonly name: string; readonly email?: string }[];
  readonly keywords: readonly string[];
  readonly dependencies: readonly string[];
  readonly urls: Readonly<Record<string, string>>;
}

function projectOf(lowered: Lowered, name: string, version: string, all: readonly Requirement[]): Project {
  const { description, readme, homepage, repository } = lowered;
  const summary = description ? required(oneLine(description), 'description', 'PyPI', 512) : undefined;
  const urls = Object.entries({ Homepage: webAddressOf(homepage), Repository: webAddressOf(repository) });
  return {
    name,
    version,
    description: summary,
    readme: readme
      ? { file: readme.name, 'content-type': contentTypeOf(readme.name) }
      : { text: summary ?? name, 'content-type': 'text/plain' },
    license: lowered.license,
    'license-files': [...lowered.licenseFiles.keys()],
    authors: lowered.authors.map((author) => personOf(oneLine(author))),
    keywords: lowered.keywords.map(oneLine),
    dependencies: all.map(({ name, range, mochi }) => {
      const marker = mochi?.platforms?.map((platform) => `(${markers[platform]})`).join(' or ');
      return `${name}${range}${marker ? `; ${marker}` : ''}`;
    }),
    urls: Object.fromEntries(urls.flatMap(([label, url]) => (url ? [[label, oneLine(url)]] : []))),
  };
}

function contentTypeOf(file: string): string {
  if (/\.rst$/i.test(file)) return 'text/x-rst';
  return /\.(md|markdown)$/i.test(file) ? 'text/markdown' : 'text/plain';
}

function coreMetadata(project: Project, { readme }: Lowered): string {
  const { authors } = project;
  const mailboxes = authors.flatMap(({ name, email }) => (email ? `${JSON.stringify(name)} <${email}>` : []));
  const fields = {
    'Metadata-Version': '2.4',
    Name: project.name,
    Version: project.version,
    Summary: project.description,
    Author: authors.flatMap(({ name, email }) => (email ? [] : name)).join(', '),
    'Author-email': mailboxes.join(', '),
    'License-Expression': project.license && oneLine(project.license),
    'License-File': project['license-files'],
    Keywords: project.keywords.join(','),
    'Project-URL': Object.entries(project.urls).map(([label, url]) => `${label}, ${url}`),
    'Requires-Dist': project.dependencies,
    'Description-Content-Type': project.readme?.['content-type'],
  };
  const lines = Object.entries(fields).flatMap(([key, values]) =>
    [values].flat().flatMap((value) => (value ? `${key}: ${value}\n` : [])),
  );
  return `${lines.join('')}\n${readme?.text ?? project.readme?.text}`;
}

function pyproject(project: Project): string {
  return stringify({
    'build-system': { requires: ['hatchling>=1.27'], 'build-backend': 'hatchling.build' },
    project,
    tool: { hatch: { build: { targets: { wheel: { 'only-include': ['src'], sources: ['src'] } } } } },
  });
}

function withRecord(files: Files, record: string): Files {
  const cell = (path: string): string => (path.includes(',') ? `"${path}"` : path);
  const rows = [...files].map(
    ([path, content]) =>
      `${cell(path)},sha256=${digest('sha256', content, 'base64url')},${Buffer.byteLength(content)}\n`,
  );
  return new Map([...files, [record, `${rows.join('')}${record},,\n`]]);
}
