import { listOf } from '../../model/english-list';
import { isAbove, isBelow, withinBounds } from '../../model/range';
import type { Fact, Needs, Package, Reason, Releases } from '../facts';
import { count, highest, lowest, subtract, valuesOf } from '../pubgrub/value-set';
import type { Request } from '../request';
import { formatReleases, formatWrittenRange } from './describe-versions';

/** Puts the facts of one request into words. Each phrase is a clause that can follow "because". */
export class FactDescriber {
  constructor(private readonly request: Request) {}

  /** Empty for a fact that goes without saying. */
  fact(fact: Fact): string {
    switch (fact.kind) {
      case 'needs':
        return `${this.subject(fact.by)} ${this.need(fact)}`;
      case 'unfit':
        return this.unfit(fact.releases, fact.reason);
      case 'compilers-differ':
        return fact.claims
          .map(({ by, range }) => `${this.subject(by)} needs Mochi ${formatWrittenRange(range)}`)
          .join(' while ');
      case 'shared':
        return `all targets share one version of ${fact.name}`;
      case 'wiring':
        return '';
    }
  }

  /** Releases as the subject of a sentence: "every version of json", "json ^1.2.0", "your manifest". */
  subject({ package: subject, values, feature }: Releases): string {
    const spelled = formatReleases(subject.table, values);
    let words = `${subject.name} ${spelled}`;
    if (subject.source === 'workspace') words = nameOfMember(this.request, subject.name);
    else if (spelled === '' && count(values) === 1) words = `${subject.name} ${subject.table.at(0).version.text}`;
    else if (spelled === '') words = `every version of ${subject.name}`;
    return feature ? `${words}, ${withFeature(feature)},` : words;
  }

  /** "depends on json ^1.2", with why nothing answers that if nothing does. */
  need(need: Needs): string {
    const words = `${verbOf(need)} ${this.wanted(need)}`;
    return need.on.values.length === 0 ? `${words}, ${whyNothingMatches(need)}` : words;
  }

  wanted({ on, range, isOverridden, dependency: { condition, only } }: Needs): string {
    return [
      on.package.name,
      ...(range.text === '*' ? [] : [formatWrittenRange(range)]),
      ...(on.feature ? [withFeature(on.feature)] : []),
      ...(isOverridden ? ['(by your override)'] : []),
      ...(condition ? [`on ${condition}`] : []),
      ...(only ? [`on ${listOf(only)}`] : []),
    ].join(' ');
  }

  unfit(releases: Releases, reason: Reason): string {
    const subject = this.subject(releases);
    const { name } = releases.package;
    switch (reason.kind) {
      case 'yanked':
        return `${subject} is yanked${yankDetails(releases)}`;
      case 'unsupported':
        return `${subject} ${reason.why}`;
      case 'too-new':
        return `${subject} is too new for ${reason.setting}${lacksDate(releases) ? ' or has no release date' : ''}`;
      case 'not-requested':
        return `you asked for ${name} ${formatWrittenRange(reason.range).replace(/^=/, '')}`;
      case 'lacks-feature':
        return `${subject} lacks the feature ${reason.feature}`;
      case 'compiler':
        return `${subject} needs Mochi ${formatWrittenRange(reason.wants)} (this is ${reason.have.text})`;
      case 'target':
        return `${subject} lacks the target ${reason.target}, which ${this.#yours()} builds for`;
      case 'capability':
        return `${subject} requires the capability ${reason.capability}, which [capabilities] allowed leaves out`;
      case 'capability-pin':
        return `${subject} requires the capability ${reason.capability}, which ${this.subject(reason.by)} does not grant it`;
    }
  }

  #yours(): string {
    return this.request.members.length === 1 ? 'your manifest' : 'your workspace';
  }
}

export function withFeature(feature: string): string {
  return feature === 'default' ? 'with its default features' : `with the feature ${feature}`;
}

export function nameOfMember({ members }: Request, name: string): string {
  return members.length === 1 ? 'your manifest' : name;
}

export function verbOf({ dependency }: Needs): string {
  return { normal: 'depends on', dev: 'has a dev-dependency on', build: 'has a build-dependency on' }[dependency.kind];
}

function whyNothingMatches({ on: { package: subject }, range }: Needs): string {
  const versions = subject.table.releases.map(({ version }) => version);
  if (versions.length === 0) return `which is not in ${registryWords(subject)}`;
  if (subject.local) return `which is at version ${versions[0]?.text}`;
  const prerelease = versions.findLast((version) => withinBounds(range, version));
  if (prerelease) return `which only a pre-release matches (${prerelease.text}, and no range names one)`;
  const nearest = [
    versions.findLast((version) => isBelow(range, version)),
    versions.find((version) => !version.isPrerelease && isAbove(range, version)),
  ];
  return `which no release matches${nearestWords(
    nearest.flatMap((version) => version?.text ?? []),
    ' (',
    ')',
  )}`;
}

function yankDetails({ package: { table }, values }: Releases): string {
  const live = valuesOf(subtract(table.stable, table.yanked));
  const neighbours = [
    live.findLast((number) => number < lowest(values)),
    live.find((number) => number > highest(values)),
  ];
  const nearest = nearestWords(
    neighbours.flatMap((number) => (number === undefined ? [] : table.at(number).version.text)),
    '',
    '',
  );
  const reason = table.at(highest(values)).published?.yankReason;
  // The reason is the publisher's text, and must not pass for a line of the proof.
  const details = [reason && JSON.stringify(reason.slice(0, 200)), nearest].filter(Boolean);
  return details.length > 0 ? ` (${details.join('; ')})` : '';
}

function nearestWords(versions: readonly string[], open: string, close: string): string {
  return versions.length === 0
    ? ''
    : `${open}the nearest ${versions.length === 1 ? 'is' : 'are'} ${listOf(versions)}${close}`;
}

function lacksDate({ package: { table }, values }: Releases): boolean {
  return valuesOf(values).some((number) => table.at(number).published?.releasedAt === undefined);
}

function registryWords({ source }: Package): string {
  return source === 'registry' ? 'the registry' : `the registry ${source.slice('registry:'.length)}`;
}
