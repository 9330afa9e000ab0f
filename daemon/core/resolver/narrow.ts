import type { PackageName } from '../model/name';
import type { Request } from './request';

/**
 * The request with every requirement dropped but those on these packages. What it cannot meet, the whole request cannot
 * meet either, and a proof of that takes time in proportion to these packages and not to the project.
 */
export function narrowedTo(request: Request, only: ReadonlySet<PackageName>): Request {
  const isKept = ({ name }: { name: PackageName }): boolean => only.has(name);
  const members = request.members
    .filter((member) => isKept(member) || member.release.dependencies.some(isKept))
    .map((member) => {
      // An optional dependency is also a feature, which another package may ask for.
      const dependencies = member.release.dependencies.filter((each) => isKept(each) || each.optional);
      return { ...member, release: { ...member.release, dependencies } };
    });
  return { ...request, members, pins: request.pins.filter(isKept), updates: request.updates.filter(isKept), only };
}
