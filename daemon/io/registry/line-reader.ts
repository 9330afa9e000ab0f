import { mapStrings, oneLine } from '../../../protocol/one-line';
import { Field, type Finding, isTable, keyText, type Table } from '../../core/manifest/field';
import { readDependencies } from '../../core/manifest/read-dependency';
import { readRange } from '../../core/manifest/read-values';
import { type Capability, isCapability } from '../../core/model/capability';
import { at, compareText, getOrAdd, sortedUnique } from '../../core/model/collections';
import type { Dependency, DependencyKind } from '../../core/model/dependency';
import { isPackageName } from '../../core/model/name';
import { jsonNestsTooDeeply, maxNesting } from '../../core/model/nesting';
import type { Publication, PublishedRelease } from '../../core/model/release';
import { type Condition, isCondition, isTarget } from '../../core/model/target';
import { parseVersion, type Version } from '../../core/model/version';
import { extendedSchema, renameExtension } from './index-line';

/** What is wrong with one index line. The reader of the file adds where the line stands. */
export class LineFault extends Error {}

const knownSchema = 1;
/** Twice what the largest manifest could give. Parsed JSON can take twenty times the memory of its text. */
const maxLineLength = 2 << 20;
const noCapabilities: readonly Capability[] = [];
const noFeatures: PublishedRelease['features'] = new Map();

interface KnownDependency {
  readonly dependency: Dependency;
  readonly unsupported?: string;
}

/**
 * Reads the lines of one index file. Dependencies that are spelled alike come out as the very same object, which
 * keeps the file small in memory and lets the solver merge neighbouring releases by identity.
 */
export class IndexLineParser {
  /** By table, then by name, then by value. */
  readonly #known = new Map<string, Map<string, Map<string, KnownDependency>>>();
  #unsupported: string | undefined;

  /** Gives nothing for a line of a later schema whose version cannot even be made out. */
  read(text: string): PublishedRelease | undefined {
    const line = new Field(parseLine(text), refuse);
    const schema = line.get('sv').integer() ?? knownSchema;
    if (schema > knownSchema && !hasKnownExtensions(schema, line.get('ext')))
      return laterRelease(line.value as Table, schema);

    this.#unsupported = undefined;
    const targets = line.get('t').strings();
    const features = line.get('cf').entries();
    return {
      version: readVersion(line.get('v')),
      dependencies: this.#dependencies(line),
      features: features.length ? new Map(features.map(([name, list]) => [name, list.strings() ?? []])) : noFeatures,
      capabilities: this.#capabilities(line.get('c')),
      optionalCapabilities: this.#capabilities(line.get('oc')),
      // Nobody can ask for a target that this client does not know, so it makes no difference here.
      targets: targets?.length ? sortedUnique(targets.filter(isTarget)) : undefined,
      compiler: readRange(line.get('mp')),
      license: line.get('lk').string(),
      ...readEndOfLife(line.get('eol')),
      published: readPublication(line, this.#unsupported),
    };
  }

  #dependencies(line: Field): Dependency[] {
    const found: Dependency[] = [];
    this.#addDependencies(found, line.get('d'), 'normal');
    this.#addDependencies(found, line.get('bd'), 'build');
    for (const [condition, table] of line.get('td').entries().sort(byKey)) {
      if (isCondition(condition)) this.#addDependencies(found, table, 'normal', condition);
    }
    return found.sort((a, b) => compareText(a.name, b.name));
  }

  #addDependencies(found: Dependency[], table: Field, kind: DependencyKind, condition?: Condition): void {
    if (!table.isPresent) return;
    const byName = getOrAdd(this.#known, condition ?? kind, () => new Map());
    for (const [name, { value }] of table.entries()) {
      const byValue = getOrAdd(byName, name, () => new Map());
      const spelling = typeof value === 'string' ? `"${value}` : JSON.stringify(value);
      const known = getOrAdd(byValue, spelling, () => readOneDependency(name, value, kind, condition));
      this.#unsupported ??= known.unsupported;
      found.push(known.dependency);
    }
  }

  #capabilities(field: Field): readonly Capability[] {
    const listed = field.strings();
    if (!listed?.length) return noCapabilities;
    const unknown = sortedUnique(listed).find((word) => !isCapability(word));
    if (unknown !== undefined) this.#unsupported ??= `uses the capability \`${unknown}\`, ${notKnownHere}`;
    return sortedUnique(listed.filter(isCapability));
  }
}

function hasKnownExtensions(schema: number, { value }: Field): boolean {
  const listed: unknown[] = Array.isArray(value) ? value : [];
  return schema === extendedSchema && listed.length > 0 && listed.every((word) => word === renameExtension);
}

/** `true`, or the date on which it began. */
function readEndOfLife({ value }: Field): Pick<PublishedRelease, 'endOfLife'> | undefined {
  return value ? { endOfLife: typeof value === 'string' ? { since: value } : {} } : undefined;
}

const notKnownHere = 'which this version of mochi does not know';

function parseLine(text: string): Table {
  if (text.length > maxLineLength) throw new LineFault('it is longer than the limit of 2 MiB');
  if (jsonNestsTooDeeply(text)) throw new LineFault(`it nests deeper than the limit of ${maxNesting} levels`);
  let line: unknown;
  try {
    line = JSON.parse(text);
  } catch {
    throw new LineFault('it is not valid JSON');
  }
  if (!isTable(line)) throw new LineFault('it is not a JSON object');
  // A name or a word of a line may end up in any explanation, where a line break would forge a line of ours.
  if (/\\(?:[nrt]|u000)/i.test(text)) return withoutNulls(mapStrings(line, oneLine, (key) => key === 'yr'));
  return text.includes('null') ? withoutNulls(line) : line;
}

/** Many JSON writers spell an absent value as `null`. */
function withoutNulls(line: Table): Table {
  return Object.fromEntries(Object.entries(line).filter(([, value]) => value !== null));
}

function readOneDependency(name: string, value: unknown, kind: DependencyKind, condition?: Condition): KnownDependency {
  let unsupported: string | undefined;
  const report = ({ code, message }: Finding): void => {
    if (code === 'M057_MANIFEST_E007' || code === 'M057_MANIFEST_E008') {
      unsupported ??= `depends on \`${name}\` with an ${message}`;
    } else if (code) throw new LineFault(`in the dependency \`${name}\`, ${message}`);
  };
  const dependency = at(readDependencies(new Field({ [name]: value }, report), kind, condition), 0);
  const { origin } = dependency;
  if (origin.kind !== 'registry') throw new LineFault(`the dependency \`${name}\` has a ${origin.kind} source`);
  if ((origin.registry ?? 'default') !== 'default') {
    throw new LineFault(`the dependency \`${name}\` names another registry, \`${origin.registry}\``);
  }
  return { dependency, unsupported };
}

function readPublication(line: Field, unsupported: string | undefined): Publication {
  return {
    blake3: readDigest(line.get('b3')),
    sha256: readDigest(line.get('s2')),
    releasedAt: readTime(line.get('r')),
    yanked: line.get('y').boolean() ?? false,
    yankReason: line.get('yr').string() || undefined,
    ...readUpkeep(line.value as Table),
    signer: line.get('pr').withKeys(['signer', 'sig']).get('signer').string() || undefined,
    unsupported,
  };
}

/** These only inform, so a value of another shape is skipped, as it was before the keys had a meaning. */
function readUpkeep({ dp, by, yb }: Table): Pick<Publication, 'deprecation' | 'publishedBy' | 'yankedBy'> {
  const text = (value: unknown): string | undefined => (typeof value === 'string' && value) || undefined;
  const { message, successor } = isTable(dp) ? dp : ({} as Table);
  const name = typeof successor === 'string' && isPackageName(successor) ? successor : undefined;
  const deprecation = typeof message === 'string' ? { message, successor: name } : undefined;
  return { deprecation, publishedBy: text(by), yankedBy: text(yb) };
}

/** Its other keys may mean anything by now, so none of them is judged. */
function laterRelease({ v, b3, s2 }: Table, schema: number): PublishedRelease | undefined {
  const version = typeof v === 'string' ? parseVersion(v) : undefined;
  const digest = (value: unknown): string => (typeof value === 'string' && isDigest(value) ? value.toLowerCase() : '');
  const unsupported = `uses index schema ${schema}, ${notKnownHere}`;
  return (
    version && {
      version,
      dependencies: [],
      features: noFeatures,
      capabilities: noCapabilities,
      optionalCapabilities: noCapabilities,
      published: { blake3: digest(b3), sha256: digest(s2), yanked: false, unsupported },
    }
  );
}

function readVersion(field: Field): Version {
  return parseVersion(requiredText(field)) ?? mustBe(field, 'a version such as `1.2.3`');
}

function readDigest(field: Field): string {
  const text = requiredText(field);
  return isDigest(text) ? text.toLowerCase() : mustBe(field, '64 hexadecimal digits');
}

function isDigest(text: string): boolean {
  return /^[\da-f]{64}$/i.test(text);
}

function readTime(field: Field): number | undefined {
  const text = field.string();
  return text === undefined ? undefined : (parseTimestamp(text) ?? mustBe(field, 'an RFC 3339 time'));
}

/** RFC 3339, to milliseconds since the epoch. A time without a zone is refused: it would differ between machines. */
export function parseTimestamp(text: string): number | undefined {
  const isWellFormed = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))?$/i.test(text);
  const time = isWellFormed ? Date.parse(text) : Number.NaN;
  return Number.isNaN(time) ? undefined : time;
}

function requiredText(field: Field): string {
  const text = field.string();
  if (text === undefined) throw new LineFault(`\`${keyText(field.path)}\` is missing`);
  return text;
}

function mustBe(field: Field, what: string): never {
  throw new LineFault(`\`${keyText(field.path)}\` must be ${what}`);
}

function refuse({ code, message }: Finding): void {
  if (code) throw new LineFault(message);
}

function byKey([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number {
  return compareText(a, b);
}
