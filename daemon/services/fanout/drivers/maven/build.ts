import { warn } from '../../../../../protocol/progress';
import { splitName } from '../../../../core/model/name';
import { type Version, withoutBuild } from '../../../../core/model/version';
import { digest, filterFiles, mergeFiles, prefixPaths, zip } from '../archives';
import { type Built, type Files, type Identity, type Lowered, type Requirement, settingsOf } from '../driver';
import { unsupportedError } from '../errors';
import { type XmlElement, xml } from '../escape';
import type { DriverHost } from '../host';
import {
  checkedName,
  licenseIds,
  metadataFiles,
  type NameRule,
  personOf,
  renameHint,
  requireCode,
  required,
} from '../metadata';
import { interval, orderedPrerelease, type RequirementSyntax, requirementsOf } from '../requirements';
import { pgpSignatures } from './pgp';

/** Both builds go to Maven Central. */
export type Flavour = 'maven' | 'kotlin';

const registry = 'Maven Central';
const rule: NameRule = {
  pattern: /^[\w-]+(\.[\w-]+)*:\w[\w.-]*$/,
  words: '`group:artifact`, each of letters, digits, `.`, `-` and `_`',
};

const dialect: RequirementSyntax = {
  registry,
  rangeOf: (range) => interval(range, mavenVersion),
  foreignName: rule.pattern,
  foreignRange: /^(\d[\w.-]*|[[(][\w.,[\]() -]+[\])])$/,
  example: 'org.postgresql:postgresql:42.7.4',
  entry: /^([^:]+:[^:]+):(.+)$/s,
};

const forgeGroups = new Map([
  ['github.com', 'io.github'],
  ['gitlab.com', 'io.gitlab'],
  ['bitbucket.org', 'io.bitbucket'],
]);

export function mavenName(identity: Identity, flavour: Flavour): string {
  const suffix = flavour === 'kotlin' ? '-kotlin' : '';
  return checkedName(
    identity,
    flavour,
    rule,
    () => `${groupOf(identity, flavour)}:${splitName(identity.name).base}${suffix}`,
  );
}

/** A group must be one that its publisher can prove: that of an account on a forge, or of a domain. */
function groupOf(identity: Identity, flavour: Flavour): string {
  const { repository = '' } = identity;
  const { hostname, pathname = '' } = URL.canParse(repository) ? new URL(repository) : ({} as Partial<URL>);
  if (!hostname) {
    const message = `\`${identity.name}\` has no \`repository\` URL to take a Maven group from`;
    throw unsupportedError(message, renameHint(identity, flavour));
  }
  const forge = forgeGroups.get(hostname);
  return forge ? `${forge}.${pathname.split('/')[1]?.toLowerCase()}` : hostname.split('.').reverse().join('.');
}

export function mavenVersion(version: Version): string {
  orderedPrerelease(version, registry);
  return withoutBuild(version);
}

export async function buildMaven(
  lowered: Lowered,
  flavour: Flavour,
  { env, task }: Pick<DriverHost, 'env' | 'task'>,
): Promise<Built> {
  requireCode(lowered, /\.class$/, '`.class` file');
  const [name, version] = [mavenName(lowered, flavour), mavenVersion(lowered.version)];
  const requirements = requirementsOf(lowered, dialect, (dependency) => mavenName(dependency, flavour));
  const { code, readme, time } = lowered;
  const isSource = (path: string): boolean => /\.(java|kt)$/.test(path);
  const classes = mergeFiles(
    filterFiles(code, (path) => !isSource(path)),
    prefixPaths('META-INF', metadataFiles(lowered, requirements)),
  );
  // Java finds a jar's manifest only at its start. One among the classes takes the place of this.
  const jar = (files: Files): Uint8Array =>
    zip(new Map([['META-INF/MANIFEST.MF', 'Manifest-Version: 1.0\r\n\r\n'], ...files]), time);

  const stem = stemOf(name, version);
  const contents = mergeFiles([
    [`${stem}.pom`, pom(lowered, name, version, requirements)],
    [`${stem}.jar`, jar(classes)],
    [`${stem}-sources.jar`, jar(mergeFiles(filterFiles(code, isSource), lowered.sources))],
    [`${stem}-javadoc.jar`, jar(mergeFiles([[readme?.name ?? 'README', readme?.text ?? `${lowered.description}\n`]]))],
  ]);
  const signatures = env.MAVEN_GPG_KEY ? await pgpSignatures(contents, env, time) : undefined;
  if (!signatures) {
    warn(task, { message: `the bundle of \`${name}\` is not signed`, hint: 'set `MAVEN_GPG_KEY` to sign it' });
  }
  const file = `${stem.replace(/.*\//, '')}-bundle.zip`;
  const bytes = zip(mergeFiles(contents, checksumsOf(contents), signatures ?? []), time);
  return {
    name,
    version,
    settings: settingsOf(lowered, flavour),
    requirements,
    artifacts: [{ file, bytes }],
    contents,
    lowered,
  };
}

/** The path of a release's files in a repository, up to their endings. */
export function stemOf(name: string, version: string): string {
  const [group = '', artifact] = name.split(':');
  return `${group.replaceAll('.', '/')}/${artifact}/${version}/${artifact}-${version}`;
}

function checksumsOf(files: Files): [string, string][] {
  return [...files].flatMap(([path, content]) =>
    ['md5', 'sha1', 'sha256', 'sha512'].map((kind): [string, string] => [`${path}.${kind}`, digest(kind, content)]),
  );
}

function pom(lowered: Lowered, name: string, version: string, requirements: readonly Requirement[]): string {
  const repository = required(lowered.repository, 'repository', registry);
  const license = required(lowered.license, 'license', registry);
  required(lowered.authors[0], 'authors', registry);
  const ids = (coordinates: string, range: string): XmlElement[] => {
    const [group, artifact] = coordinates.split(':');
    return [
      ['groupId', group],
      ['artifactId', artifact],
      ['version', range],
    ];
  };
  // Maven reads a list of licences as a choice, so any other expression stays whole.
  const licenses = /\b(AND|WITH)\b|\+/.test(license) ? [license] : licenseIds(license);
  const people = lowered.authors.map(personOf);
  const text = xml([
    'project',
    [
      ['modelVersion', '4.0.0'],
      ...ids(name, version),
      ['packaging', 'jar'],
      ['name', lowered.name],
      ['description', required(lowered.description, 'description', registry)],
      ['url', lowered.homepage ?? repository],
      ['licenses', licenses.map((id) => ['license', [['name', id]]])],
      ['developers', people.map((person) => ['developer', Object.entries(person)])],
      ['scm', Object.entries({ connection: `scm:git:${repository}`, url: repository })],
      ['dependencies', requirements.map((each) => ['dependency', ids(each.name, each.range)])],
    ],
    { xmlns: 'http://maven.apache.org/POM/4.0.0' },
  ]);
  const [property] = /\$\{[^}]*\}/.exec(text) ?? [];
  if (!property) return text;
  throw unsupportedError(
    `Maven would read \`${property}\` as a property, and has no way to quote it`,
    'reword it in `[package]`',
  );
}
