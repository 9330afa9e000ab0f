import { type Bound, type Range, rangeKey, rangeOf } from './range';
import { compareVersions, type Version, withoutBuild } from './version';

/** The shortest usual spelling: `>=1.2.0, <2.0.0` becomes `^1.2.0`. */
export function formatRange({ lower, upper, namesPrerelease }: Omit<Range, 'text'>): string {
  if (lower?.inclusive) {
    const key = rangeKey({ text: '', lower, upper, namesPrerelease });
    const short = ['=', '^', '~']
      .map((sign) => sign + withoutBuild(lower.version))
      .find((text) => rangeKey(rangeOf(text)) === key);
    if (short) return short;
  }
  // The `-0` of a bound that leaves out pre-releases is implied when it is written.
  const plain = ({ version }: Bound): string => withoutBuild(version).replace(/-0$/, '');
  const from = lower && `${lower.inclusive ? '>=' : '>'}${plain(lower)}`;
  const to = upper && `${upper.inclusive ? '<=' : '<'}${plain(upper)}`;
  return [from, to].filter(Boolean).join(', ') || '*';
}

/** The narrowest range that holds all of these. */
export function hullOf(ranges: readonly Range[]): Range {
  const widest = (bounds: (Bound | undefined)[], direction: 1 | -1): Bound | undefined =>
    bounds.reduce((a, b) => {
      const order = a && b ? compareVersions(a.version, b.version) * direction : 0;
      return a && b && (order > 0 || (order === 0 && a.inclusive) ? a : b);
    });
  const hull = {
    lower: widest(
      ranges.map(({ lower }) => lower),
      -1,
    ),
    upper: widest(
      ranges.map(({ upper }) => upper),
      1,
    ),
    namesPrerelease: ranges.some(({ namesPrerelease }) => namesPrerelease),
  };
  return { ...hull, text: formatRange(hull) };
}

/** What a manifest should say to get this version and its compatible successors. A pre-release has none. */
export function usualRangeFor(version: Version): Range {
  return rangeOf(`${version.isPrerelease ? '=' : '^'}${withoutBuild(version)}`);
}
