import { usageError } from '../../protocol/failure';
import { didYouMean } from '../../protocol/nearest';
import type { SelectionParams } from '../../protocol/selection';
import type { Lock } from '../core/lockfile/lock';
import { type Selection, selectPackages } from '../core/lockfile/select';
import { platformOf, platforms, targets } from '../core/model/target';
import { type Cells, cellsOf, everywhere } from '../core/model/target-matrix';
import { featuresOf } from '../core/resolver/requirements';
import type { Workspace } from '../io/workspace/workspace';

/** By default: the chosen members or else all, every target, this platform, the default features, and dev-dependencies. */
export function selectionOf({ members, chosen }: Workspace, params: Partial<SelectionParams>): Selection {
  const { features = [], target = 'all', platform = platformOf(process.platform, process.arch) } = params;
  const known = members.flatMap(({ release }) => [...featuresOf(release).keys()]);
  const unknown = features.find((feature) => feature !== 'default' && !known.includes(feature));
  if (unknown !== undefined) {
    const listing = known.length > 0 ? `the features are ${known.join(', ')}` : 'declare it under `[features]`';
    throw usageError(`the project has no feature \`${unknown}\``, didYouMean(unknown, known, listing));
  }
  return {
    members: chosen?.map(({ name }) => name),
    cells: cellsNamed('target', target, targets) & cellsNamed('platform', platform, platforms),
    features: params.allFeatures ? 'all' : [...features, ...(params.noDefaultFeatures ? [] : ['default'])],
    dev: !params.noDev,
  };
}

/** The part of the lock that the chosen members can need, for any target and feature. */
export function lockOfChosen({ chosen }: Workspace, lock: Lock, { noDev = false } = {}): Lock {
  if (!chosen && !noDev) return lock;
  const members = chosen?.map(({ name }) => name);
  const selected = selectPackages(lock, { members, cells: everywhere, features: 'all', dev: !noDev });
  return {
    ...lock,
    packages: Array.from(selected.values(), ({ locked, edges }) => ({ ...locked, dependencies: edges })),
  };
}

function cellsNamed(noun: string, name: string, known: readonly string[]): Cells {
  if (name === 'all') return everywhere;
  if (known.includes(name)) return cellsOf(name);
  throw usageError(`\`${name}\` is not a ${noun}`, didYouMean(name, known, `it is one of ${known.join(', ')}, or all`));
}
