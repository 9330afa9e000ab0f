import { ProblemError } from '../../../protocol/problem';
import { dependentsOf } from '../../core/lockfile/graph';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { groupBy, sortedUnique } from '../../core/model/collections';
import { listOfLiterals } from '../../core/model/english-list';
import type { Resolution } from '../../core/resolver/read-solution';
import type { Workspace } from '../../io/workspace/workspace';

/** An import names a package and not its source, so a name can have only one. */
export function checkOneSourceEach(workspace: Workspace, { packages }: Resolution): void {
  // They are sorted by name.
  const repeated = packages.filter(
    ({ name }, at) => name === packages[at + 1]?.name || name === packages[at - 1]?.name,
  );
  for (const [name, copies] of groupBy(repeated, (locked) => locked.name)) {
    if (copies.every(({ source }) => source === copies[0]?.source)) continue;
    const dependents = dependentsOf(packages);
    const wanting = (copy: LockedPackage): string[] =>
      sortedUnique(dependents.get(idOf(copy))?.map(({ parent }) => parent.name) ?? []);
    const wishes = [
      `its sources: ${listOfLiterals(sortedUnique(copies.map(({ source }) => source)))}`,
      `its dependents: ${listOfLiterals(sortedUnique(copies.flatMap(wanting)), 8)}`,
    ];
    const [, declaration] =
      workspace.members
        .flatMap(({ declarations }) => [...declarations])
        .find(([dependency]) => dependency.name === name) ?? [];
    throw new ProblemError({
      code: 'M057_SOLVER_E006',
      message: [`\`${name}\` is wanted from more than one source`, ...wishes].join('\n'),
      hint: `say which one counts, with an entry for \`${name}\` in \`[workspace.overrides]\``,
      ...declaration?.manifest.placeOf(declaration.path),
    });
  }
}
