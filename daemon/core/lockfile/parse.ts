import * as v from 'valibot';
import { didYouMean } from '../../../protocol/nearest';
import { type Place, ProblemError, type Warning } from '../../../protocol/problem';
import { capabilities } from '../model/capability';
import { isPackageName, type PackageName } from '../model/name';
import { placeOf, type SourceFile } from '../model/source-file';
import { parseStrictToml } from '../model/strict-toml';
import { targets } from '../model/target';
import { cellsOf, nowhere } from '../model/target-matrix';
import { parseVersion, type Version } from '../model/version';
import type { Edge, Lock, LockedPackage, PackageId, Source } from './lock';
import { lockFormat } from './write';

const restoreHint = 'restore the file from version control, or run `mochi pkg lock --refresh` to write it anew';

export function parseLock(file: SourceFile): Lock {
  return readLock(file).lock;
}

/** An unknown key is only a warning, so that the format can grow without a new version. */
export function readLock(file: SourceFile): { lock: Lock; warnings: Warning[] } {
  const document = parseToml(file);
  const warnings = unknownKeysIn(file, document);
  try {
    return { lock: lockOf(file, document), warnings };
  } catch (error) {
    // A key that is missing may only be misspelt.
    const isMissingKey = error instanceof ProblemError && error.problem.code === 'M057_LOCK_E005';
    throw isMissingKey && warnings.length > 0 ? new ProblemError({ ...error.problem, related: warnings }) : error;
  }
}

function lockOf(file: SourceFile, document: Record<string, unknown>): Lock {
  if (typeof document.version === 'number' && document.version > lockFormat) {
    throw new ProblemError({
      code: 'M057_LOCK_E003',
      message: `the lock has format ${document.version}, and this mochid reads up to format ${lockFormat}`,
      hint: 'upgrade mochid',
      ...placeInLock(file, ['version']),
    });
  }
  const parsed = v.safeParse(lockSchema, document, { abortEarly: true });
  if (!parsed.success) throw problemOf(file, parsed.issues[0]);
  const { output } = parsed;
  return {
    compiler: output.mochi?.text,
    manifest: output.manifest,
    manifestHash: output.manifest_hash,
    targets: output.targets,
    resolution: output.resolution,
    excludeNewer: output['exclude-newer'],
    packages: output.package.map((entry, index) => lockedPackageOf(file, entry, index)),
    capabilitiesSeen: output['capabilities-seen'],
  };
}

/** The line of a top-level key, of a `[[package]]` block or of a key in one. A lock's layout is regular enough for that. */
export function placeInLock(file: SourceFile, [first, index, key]: readonly unknown[]): Place {
  const headers = [...file.text.matchAll(/^\[.*/gm)];
  const header =
    first === 'package' && typeof index === 'number'
      ? headers.filter(([text]) => text.startsWith('[[package]]'))[index]
      : headers.find(([text]) => text.startsWith(`[${first}]`));
  const start = header?.index ?? 0;
  const end = headers.find((other) => other.index > start)?.index;
  const wanted = header ? key : first;
  const line = [...file.text.slice(start, end).matchAll(/^([\w-]+) *=.*/gm)].find((match) => match[1] === wanted);
  const from = start + (line?.index ?? 0);
  return placeOf(file, { start: from, end: from + ((line ?? header)?.[0].length ?? 0) });
}

const list = <Item extends v.GenericSchema>(item: Item): v.OptionalSchema<v.ArraySchema<Item, undefined>, () => []> =>
  v.optional(v.array(item), (): [] => []);
const matching = (pattern: RegExp, what: string): v.GenericSchema<string> => v.pipe(v.string(), v.regex(pattern, what));
const version = v.pipe(
  v.string(),
  v.transform((text): unknown => parseVersion(text)),
  v.custom<Version>((parsed) => parsed !== undefined, 'a version'),
);
const digest = v.optional(matching(/^[0-9a-f]{64}$/, '64 lowercase hex digits'));
const capabilityList = list(v.picklist(capabilities, 'a known capability'));

const edgeTable = v.object({
  id: v.string(),
  kind: v.optional(v.picklist(['normal', 'dev', 'build'], '`dev` or `build`'), 'normal'),
  only: list(
    v.pipe(
      v.string(),
      v.check((entry) => cellsOf(entry) !== nowhere, 'a target or a platform'),
    ),
  ),
  when: list(v.string()),
  features: list(v.string()),
});

const edgeSchema = v.pipe(
  v.unknown(),
  v.transform((edge) => (typeof edge === 'string' ? { id: edge } : edge)),
  edgeTable,
);

const packageSchema = v.object({
  name: v.custom<PackageName>((name) => typeof name === 'string' && isPackageName(name), 'a package name'),
  version,
  source: matching(/^(registry(:.+)?|workspace|path|git:.+)$/, '`registry`, `workspace`, `path` or `git:<url>`'),
  blake3: digest,
  sha256: digest,
  capabilities: capabilityList,
  signer: v.optional(v.string()),
  path: v.optional(v.string()),
  git_rev: v.optional(matching(/^[0-9a-f]{40}([0-9a-f]{24})?$/, 'a full commit id')),
  git_ref: v.optional(v.string()),
  dependencies: list(edgeSchema),
});

const lockSchema = v.object({
  version: v.literal(lockFormat, `${lockFormat}`),
  mochi: v.optional(version),
  manifest: v.string(),
  manifest_hash: v.string(),
  targets: list(v.picklist(targets, 'a known target')),
  resolution: v.optional(v.picklist(['highest', 'lowest', 'lowest-direct'], '`lowest` or `lowest-direct`'), 'highest'),
  'exclude-newer': v.optional(
    v.pipe(
      v.string(),
      v.check((time) => !Number.isNaN(Date.parse(time)), 'an RFC 3339 time'),
    ),
  ),
  package: list(packageSchema),
  // As a map, since a record would skip a package that is named `constructor`.
  'capabilities-seen': v.pipe(
    v.optional(
      v.custom<object>((table) => typeof table === 'object', 'a table'),
      {},
    ),
    v.transform((table) => new Map(Object.entries(table))),
    v.map(v.string(), capabilityList),
  ),
});

const mostUnknownKeys = 10;

/** Each name once, where it first stands. */
function unknownKeysIn(file: SourceFile, document: Record<string, unknown>): Warning[] {
  const warnings = new Map<string, Warning>();
  const check = (table: unknown, known: object, pathOf: (key: string) => unknown[]): void => {
    if (typeof table !== 'object' || table === null) return;
    for (const key in table) {
      if (Object.hasOwn(known, key) || warnings.has(key) || warnings.size >= mostUnknownKeys) continue;
      const hint = didYouMean(key, Object.keys(known), 'remove it, or upgrade mochid if a newer one wrote it');
      const message = `unknown key \`${key}\` in the lock is ignored`;
      warnings.set(key, { message, hint, ...placeInLock(file, pathOf(key)) });
    }
  };
  const itemsOf = (value: unknown): Record<string, unknown>[] => (Array.isArray(value) ? value : []);
  check(document, lockSchema.entries, (key) => [key]);
  for (const [index, entry] of itemsOf(document.package).entries()) {
    check(entry, packageSchema.entries, (key) => ['package', index, key]);
    for (const edge of itemsOf(entry.dependencies))
      check(edge, edgeTable.entries, () => ['package', index, 'dependencies']);
  }
  return [...warnings.values()];
}

function lockedPackageOf(file: SourceFile, entry: v.InferOutput<typeof packageSchema>, index: number): LockedPackage {
  const { blake3, sha256, git_rev: gitRev, git_ref: gitRef, ...plain } = entry;
  const kind = entry.source.replace(/:.*/s, '');
  const required =
    kind === 'registry' ? (['blake3', 'sha256'] as const) : ([kind === 'git' ? 'git_rev' : 'path'] as const);
  const missing = required.find((key) => entry[key] === undefined);
  if (missing) throw missingKey(file, ['package', index, missing]);
  if (kind === 'git' && entry.path?.split(/[\\/]/).some((part) => ['', '..'].includes(part) || part.includes(':'))) {
    throw wrongValue(file, ['package', index, 'path'], 'a folder inside the repository');
  }
  return {
    ...plain,
    source: entry.source as Source,
    digests: blake3 && sha256 ? { blake3, sha256 } : undefined,
    gitRev,
    gitRef,
    dependencies: entry.dependencies.map((edge): Edge => ({ ...edge, id: edge.id as PackageId })),
  };
}

function parseToml(file: SourceFile): Record<string, unknown> {
  return parseStrictToml(file, (reason, place) => {
    const message = `the lock is not valid TOML: ${reason}`;
    return new ProblemError({ code: 'M057_LOCK_E004', message, hint: restoreHint, ...place });
  });
}

function problemOf(file: SourceFile, issue: v.BaseIssue<unknown>): ProblemError {
  const path = issue.path?.map(({ key }) => key) ?? [];
  if (issue.path?.at(-1)?.origin === 'key') return missingKey(file, path);
  return wrongValue(
    file,
    path,
    issue.message.startsWith('Invalid') ? `of type ${issue.expected?.toLowerCase()}` : issue.message,
  );
}

function missingKey(file: SourceFile, path: readonly unknown[]): ProblemError {
  const message = `${path.length > 1 ? 'a package in the lock' : 'the lock'} has no \`${path.at(-1)}\``;
  return new ProblemError({ code: 'M057_LOCK_E005', message, hint: restoreHint, ...placeInLock(file, path) });
}

function wrongValue(file: SourceFile, path: readonly unknown[], expected: string): ProblemError {
  const message = `\`${path.findLast((key) => typeof key === 'string')}\` in the lock must be ${expected}`;
  return new ProblemError({ code: 'M057_LOCK_E004', message, hint: restoreHint, ...placeInLock(file, path) });
}
