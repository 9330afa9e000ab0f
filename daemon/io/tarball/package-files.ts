import { type Dirent, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ignore from 'ignore';
import picomatch from 'picomatch';
import { type Place, ProblemError, type Warning } from '../../../protocol/problem';
import { type Task, warn } from '../../../protocol/progress';
import { lockFileName } from '../../core/lockfile/lock';
import { type Manifest, manifestFileName, type PackageSection } from '../../core/manifest/manifest';
import { decodeText } from '../../core/model/decode-text';
import { absolutePath } from '../../core/model/path';
import { namesIn, readingIfPresent } from '../platform/files';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';

export interface PackageFile {
  /** As it is on disk, relative to the package and with forward slashes. */
  readonly path: string;
  readonly size: number;
  readonly isExecutable: boolean;
}

const defaultIncludes = ['src', '{README,LICENSE,LICENCE,CHANGELOG}*'];

/** Left out unless `include` or the manifest's other keys name them. */
const clutter = ignore().add([
  ...['node_modules/', '__pycache__/', 'target/', 'build/', 'dist/', '.idea/', '.vscode/'],
  ...['*.log', '*.tmp', '*.swp', '*.pyc', '*.pyo', '*.class', '*.o', '*.so', '*.dll', '.DS_Store'],
  ...['*.mochi.tar.zst', '*.mochi.tar.zst.*.json'],
]);

/** Left out whatever the manifest says. */
const secrets = ignore().add([
  ...['.env', '.env.*', '.envrc', '.netrc', '.npmrc', '.pypirc', '.git-credentials', 'auth.toml'],
  ...['*.pem', '*.key', '*.p12', '*.pfx', '*.jks', '*.keystore', 'id_rsa', 'id_dsa', 'id_ecdsa', 'id_ed25519'],
  ...['.ssh', '.aws', '.gnupg'],
]);
const neverPacked = new Set(['.git', '.hg', '.svn', '.bzr', '.mochi', '.mochi-pkg']);

/** The files of a package that go into its tarball, but for the manifest and the lock, which are generated. */
export async function choosePackageFiles(task: Task, root: string, manifest: Manifest): Promise<PackageFile[]> {
  const rules = rulesOf(root, manifest);
  const files: PackageFile[] = [];
  const visit = async (prefix: string): Promise<void> => {
    const folder = join(root, prefix);
    for (const entry of readingIfPresent(folder, () => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = prefix + entry.name;
      const composed = path.normalize();
      if (neverPacked.has(entry.name) || !rules.admits(composed, entry)) continue;
      if (rules.isClutter(composed, entry)) {
        if (entry.isDirectory() && holdsSource(join(root, path))) warn(task, looksBuilt(path));
      } else if (secrets.ignores(path)) {
        if (rules.includes(composed)) warn(task, { message: `left out \`${path}\`, which looks like a secret` });
      } else if (entry.isDirectory()) await visit(`${path}/`);
      else files.push(describeFile(root, path));
      await yieldToEventLoop(task.signal);
    }
  };
  await visit('');
  return files;
}

/** They take composed (NFC) paths, since macOS may spell an accent another way than the manifest does. */
interface Rules {
  includes(path: string): boolean;
  /** Whether a file is chosen, or a folder may hold one that is. */
  admits(path: string, entry: Dirent): boolean;
  isClutter(path: string, entry: Dirent): boolean;
}

function rulesOf(root: string, manifest: Manifest): Rules {
  const section = manifest.package;
  const patternsAt = (key: 'include' | 'exclude'): string[] | undefined =>
    section?.[key]?.map((pattern, index) => insidePackage(pattern, manifest.placeOf(['package', key, index])));
  const named = section ? namedPaths(section).map((path) => path.normalize()) : [];
  const included = patternsAt('include');
  const bases = [...(included ?? defaultIncludes).map((pattern) => picomatch.scan(pattern)), ...named.map(literal)];

  const isListed = matcher(included ?? defaultIncludes, { nocase: included === undefined });
  const isExcluded = matcher(patternsAt('exclude') ?? [], {});
  const ignored = ignore({ ignorecase: false }).add(ignoredPatterns(root));
  const isNamed = (path: string): boolean => named.some((base) => isWithin(path, base));
  const includes = (path: string): boolean => isListed(path) || isNamed(path);
  const leadsTo = (path: string): boolean => bases.some(({ base }) => isWithin(base, path));
  const mayHold = (path: string): boolean =>
    bases.some(({ base, glob }) => /\/|\*\*/.test(glob) && (base === '' || isWithin(path, base)));

  return {
    includes,
    admits(path, entry) {
      if (path === manifestFileName || path === lockFileName) return false;
      if (isExcluded(path) || ignored.ignores(path + slashOf(entry))) return false;
      return leadsTo(path) || includes(path) || (entry.isDirectory() && mayHold(path));
    },
    isClutter: (path, entry) => !leadsTo(path) && !isNamed(path) && clutter.ignores(entry.name + slashOf(entry)),
  };
}

/** A file that cannot be decoded is refused, since a pattern that is misread would publish what it should keep back. */
function ignoredPatterns(root: string): string[] {
  const path = absolutePath(root, '.mochiignore');
  const bytes = readingIfPresent(path, () => readFileSync(path));
  if (!bytes) return [];
  const { text } = decodeText(path, bytes, 'M057_IO_E001');
  return text.normalize().split(/\r\n?|\n/);
}

/** What the manifest's other keys point at, without which the package would not work. */
function namedPaths({ readme, targetSettings }: PackageSection): string[] {
  const ofTargets = [...targetSettings.values()].flatMap(({ entrypoint, fileOverrides, prebuilt }) => [
    entrypoint,
    prebuilt,
    ...fileOverrides.values(),
  ]);
  return [readme, ...ofTargets].filter((path) => path !== undefined);
}

function slashOf(entry: Dirent): string {
  return entry.isDirectory() ? '/' : '';
}

function holdsSource(folder: string): boolean {
  return namesIn(folder).some((name) => name.endsWith('.mochi'));
}

function looksBuilt(path: string): Warning {
  return {
    message: `left out \`${path}\`, which is named like build output but holds Mochi source`,
    hint: 'name it in `include` to pack it, or in `exclude` to silence this',
  };
}

function literal(base: string): { base: string; glob: string } {
  return { base, glob: '' };
}

/** A pattern that matches a folder matches all below it. */
function matcher(patterns: readonly string[], options: picomatch.PicomatchOptions): (path: string) => boolean {
  const withContents = patterns.flatMap((pattern) => [pattern, `${pattern}/**`]);
  return picomatch(withContents, { ...options, dot: true, nonegate: true });
}

function isWithin(path: string, base: string): boolean {
  return path === base || path.startsWith(`${base}/`);
}

function insidePackage(written: string, place: Place): string {
  if (/^([\\/]|[A-Za-z]:)|(^|[\\/])\.\.([\\/]|$)/.test(written) || written.startsWith('!')) {
    throw new ProblemError({
      code: 'M057_PUB_E003',
      message: `\`${written}\` is not a path inside the package`,
      hint: 'write it relative to the manifest, without `..` or a leading `/` or `!`; `exclude` takes what to leave out',
      ...place,
    });
  }
  // In the patterns that people write, `**.x` means at any depth, while the library reads it as `*.x`.
  const pattern = written.replace(/^\.(\/|$)|\/+$/g, '').replace(/(?<=^|\/)\*\*(?=[^/])/g, '**/*');
  return pattern.normalize() || '**';
}

function describeFile(root: string, path: string): PackageFile {
  const file = join(root, path);
  const status = readingIfPresent(file, () => lstatSync(file));
  if (status?.isFile()) return { path, size: status.size, isExecutable: (status.mode & 0o100) !== 0 };
  throw unpackable(path, status?.isSymbolicLink() ? 'is a link' : 'is not a plain file');
}

export function unpackable(path: string, fault: string): ProblemError {
  return new ProblemError({
    code: 'M057_PUB_E002',
    message: `cannot pack \`${path}\`: it ${fault}`,
    hint: 'rename or replace it, or leave it out with `exclude` in `[package]` or a `.mochiignore`',
  });
}
