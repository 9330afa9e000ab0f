import { ProblemError } from '../../../protocol/problem';
import { idOf, registryOf, sourceOfRegistry } from '../../core/lockfile/lock';
import { groupBy, sortedUnique } from '../../core/model/collections';
import { listOfLiterals } from '../../core/model/english-list';
import { withinBounds } from '../../core/model/range';
import type { PackageIndex } from '../../core/model/release';
import type { Pin, Request } from '../../core/resolver/request';
import type { IndexReader } from './resolution-cache';
import type { ResolveInput } from './resolve-input';

/**
 * The same index files, but one that cannot serve a pin stops the solve. To the solver a pin is only a preference, so it
 * would take another version, or roll back whatever needs this one. The catalog has ruled out a copy that is behind.
 */
export function keepingPins(input: ResolveInput, indexes: IndexReader): IndexReader {
  const request = input.request();
  if (request.pins.length === 0) return indexes;
  const pinsByName = groupBy(request.pins, ({ name }) => name);
  const isLost = (pin: Pin, index: PackageIndex): boolean =>
    pin.kept && faultOf(input, pin, index) !== undefined && !isRuledOutByUser(request, pin);

  /** All are named at once, since an `update` of one would only stop at the next. */
  const allLost = async (): Promise<LostPin[]> => {
    const found = request.pins.map(async (pin) => {
      const index = await indexes.index(registryOf(pin) ?? 'default', pin.name).catch(() => undefined);
      return index && isLost(pin, index) ? [{ pin, fault: faultOf(input, pin, index) }] : [];
    });
    return (await Promise.all(found)).flat();
  };
  return {
    prefetch: (wanted) => indexes.prefetch(wanted),
    async index(registry, name) {
      const index = await indexes.index(registry, name);
      const source = sourceOfRegistry(registry);
      if (pinsByName.get(name)?.some((pin) => pin.source === source && isLost(pin, index)))
        throw pinsLost(await allLost());
      return index;
    },
  };
}

interface LostPin {
  readonly pin: Pin;
  readonly fault?: string;
}

function faultOf({ options }: ResolveInput, { version }: Pin, { releases }: PackageIndex): string | undefined {
  const release = releases.findLast((candidate) => candidate.version.text === version.text);
  if (!release) return 'is not listed there';
  // `audit fix` marks the releases that it is asked to leave.
  return options.lowestIfMoved ? undefined : release.published.unsupported;
}

function isRuledOutByUser({ overrides, members, multiVersion }: Request, pin: Pin): boolean {
  const isNamed = ({ name }: { name: string }): boolean => name === pin.name;
  const excludes = ({ range }: Request['overrides'][number]): boolean => !withinBounds(range, pin.version);
  const override = overrides.find(isNamed);
  if (override) return excludes(override);
  // With several versions of a name, the user's range may be about another.
  if (pin.standsApart || multiVersion.includes(pin.name)) return false;
  const direct = members.flatMap(({ release }) => release.dependencies.filter(isNamed));
  return direct.length > 0 && direct.every(excludes);
}

function pinsLost(lost: readonly LostPin[]): ProblemError {
  const names = sortedUnique(lost.map(({ pin }) => pin.name));
  const lines = lost.slice(0, 10).map(({ pin, fault }) => `\`${idOf(pin)}\` ${fault}`);
  return new ProblemError({
    code: 'M057_LOCK_E011',
    message: [`the registry cannot serve the locked version of ${listOfLiterals(names, 4)}`, ...lines].join('\n'),
    hint: `check that it is the registry that the lock was made with; to choose again, run \`mochi pkg update ${names.join(' ')}\``,
  });
}
