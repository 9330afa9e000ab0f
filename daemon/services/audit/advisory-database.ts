import { type Problem, ProblemError } from '../../../protocol/problem';
import { type Advisory, affects, isVulnerability, isWithdrawn, rankOf } from '../../core/advisories/advisory';
import { mergeAliases, namesOf } from '../../core/advisories/aliases';
import { type Lock, type LockedPackage, registryOf } from '../../core/lockfile/lock';
import { compareText, getOrAdd, groupBy } from '../../core/model/collections';
import type { RegistryName } from '../../core/model/registry-name';
import type { Version } from '../../core/model/version';
import type { FeedReading } from './feeds';

/** An advisory that affects a locked package. */
export interface Hit {
  readonly advisory: Advisory;
  readonly locked: LockedPackage;
}

/** The advisories in force, by registry and package. Git and path packages are in no registry, so none is about them. */
export class AdvisoryDatabase {
  readonly #byPackage: Map<string, { advisory: Advisory }[]>;
  readonly #merged = new Map<string, Advisory[]>();

  /** `ignored` holds ids or aliases, each with its reason if it has one. */
  constructor(
    readonly readings: readonly FeedReading[],
    readonly ignored: ReadonlyMap<string, string | undefined>,
  ) {
    const now = Date.now();
    const mentions = readings.flatMap(({ registries, feed }) =>
      feed.entries.flatMap(({ advisory }) => {
        if (!advisory || isWithdrawn(advisory, now)) return [];
        const names = [...new Set(advisory.affected.map((each) => each.package))];
        return registries.flatMap((registry) => names.map((name) => ({ key: `${registry} ${name}`, advisory })));
      }),
    );
    this.#byPackage = groupBy(mentions, ({ key }) => key);
  }

  /** Withdrawn ones too. */
  get all(): Advisory[] {
    return this.readings.flatMap(({ feed }) => feed.entries.flatMap(({ advisory }) => advisory ?? []));
  }

  affecting(registry: RegistryName | undefined, name: string, version: Version): Advisory[] {
    const key = `${registry} ${name}`;
    const about = this.#byPackage.get(key);
    if (!about || registry === undefined) return [];
    const merged = getOrAdd(this.#merged, key, () => mergeAliases(about.map(({ advisory }) => advisory)));
    return merged.filter((advisory) => affects(advisory, name, version));
  }

  /** The gravest first, then by package. End-of-life notices and ignored advisories are among them. */
  hitsIn({ packages }: Pick<Lock, 'packages'>): Hit[] {
    return packages
      .flatMap((locked) =>
        this.affecting(registryOf(locked), locked.name, locked.version).map((advisory) => ({ advisory, locked })),
      )
      .sort(
        (a, b) =>
          rankOf(b.advisory.severity) - rankOf(a.advisory.severity) ||
          compareText(a.locked.name, b.locked.name) ||
          compareText(a.advisory.id, b.advisory.id),
      );
  }

  /** Whether the book holds all that the package's feed says of it. */
  covers(locked: LockedPackage): boolean {
    const hasFeed = this.readings.some(({ registries }) => registries.includes(registryOf(locked) ?? ''));
    return hasFeed && !this.faultAbout({ packages: [locked] });
  }

  /** The name under which the advisory is ignored, if it is. */
  ignoredAs(advisory: Advisory): string | undefined {
    return namesOf(advisory).find((name) => this.ignored.has(name));
  }

  /** Whether it is a vulnerability that the user has not chosen to live with. */
  counts(advisory: Advisory): boolean {
    return isVulnerability(advisory) && this.ignoredAs(advisory) === undefined;
  }

  /** The first advisory that cannot be read, and may be about one of these packages. */
  faultAbout({ packages }: Pick<Lock, 'packages'>): Problem | undefined {
    for (const { registries, feed } of this.readings) {
      const names = packages.flatMap((locked) => (registries.includes(registryOf(locked) ?? '') ? locked.name : []));
      const mayMatter = (listed?: readonly string[]): boolean => !listed || names.some((name) => listed.includes(name));
      const entry = feed.entries.find(({ fault, listing }) => fault && mayMatter(listing.packages));
      if (entry) return entry.fault;
    }
    return undefined;
  }

  checkSoundFor(lock: Pick<Lock, 'packages'>): void {
    const fault = this.faultAbout(lock);
    if (fault) throw new ProblemError(fault);
  }
}
