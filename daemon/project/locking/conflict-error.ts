import { didYouMean, nearest } from '../../../protocol/nearest';
import type { Place, Problem, Warning } from '../../../protocol/problem';
import { registryOf } from '../../core/lockfile/lock';
import { at, firstIndexWhere, getOrAdd } from '../../core/model/collections';
import { listOfLiterals } from '../../core/model/english-list';
import { type Conflict, type Detail, messageOf } from '../../core/resolver/explanation/conflict';
import { type Entry, entryKey, type Suspect } from '../../core/resolver/explanation/suspects';
import type { Declaration, LocalPackage, Workspace } from '../../io/workspace/workspace';
import type { Project } from '../project';
import { compilerKeyPath } from './compiler-choice';

/** A conflict as an error that points at every manifest line which takes part in it. */
export async function conflictProblem(project: Project, conflict: Conflict, detail: Detail): Promise<Problem> {
  const [first, ...related] = conflict.suspects
    .toSorted((a, b) => Number(b.kind === 'dependency') - Number(a.kind === 'dependency'))
    .flatMap((suspect) => declarationToBlame(project.workspace, suspect) ?? [])
    .filter(
      ({ location }, index, all) =>
        all.findIndex((other) => other.location?.file === location?.file && other.location?.line === location?.line) ===
        index,
    );
  return {
    code: conflict.code,
    message: messageOf(conflict, detail),
    hint: await spellingHint(project, conflict),
    ...(first && { location: first.location, excerpt: first.excerpt }),
    ...(related.length > 0 && { related }),
  };
}

export function memberNamed({ members }: Workspace, name: string | undefined): LocalPackage | undefined {
  const found = members[firstIndexWhere(members.length, (index) => at(members, index).name >= (name ?? ''))];
  return found?.name === name ? found : undefined;
}

const declarationsByMember = new WeakMap<LocalPackage, Map<string, Declaration>>();

/** Where an entry has its range, which is the root manifest if it is inherited. */
export function declarationOf(workspace: Workspace, entry: Entry): Declaration | undefined {
  const member = memberNamed(workspace, entry.member);
  if (!member) return undefined;
  const declarations = getOrAdd(
    declarationsByMember,
    member,
    () => new Map([...member.declarations].map(([dependency, place]) => [entryKey({ ...entry, dependency }), place])),
  );
  return declarations.get(entryKey(entry));
}

function declarationToBlame(workspace: Workspace, suspect: Suspect): (Warning & Place) | undefined {
  const { rootManifest, members } = workspace;
  switch (suspect.kind) {
    case 'dependency':
    case 'capability-pin': {
      const declaration = declarationOf(workspace, suspect);
      return (
        declaration && {
          message: `\`${suspect.dependency.name}\` is required here`,
          ...declaration.manifest.placeOf(declaration.path),
        }
      );
    }
    case 'override':
      return {
        message: `\`${suspect.name}\` is overridden here`,
        ...rootManifest.placeOf(['workspace', 'overrides', suspect.name]),
      };
    case 'allowed-capabilities': {
      const manifest = memberNamed(workspace, suspect.member)?.manifest ?? rootManifest;
      return { message: 'the allowed capabilities are listed here', ...manifest.placeOf(['capabilities', 'allowed']) };
    }
    case 'target': {
      const manifest = memberNamed(workspace, suspect.member)?.manifest;
      const key = ['defaults', 'supports', suspect.target].find(
        (key) => manifest?.valueAt(['targets', key]) !== undefined,
      );
      return manifest && key
        ? { message: `\`${suspect.target}\` is asked for here`, ...manifest.placeOf(['targets', key]) }
        : undefined;
    }
    case 'compiler': {
      const manifest = members.find(({ release }) => release.compiler?.text === suspect.wants.text)?.manifest;
      return manifest && { message: 'the compiler is limited here', ...manifest.placeOf(compilerKeyPath(manifest)) };
    }
    case 'release-age':
      return { message: 'the minimum age is set here', ...rootManifest.placeOf(['workspace', 'min-release-age']) };
    case 'contested':
      return undefined;
  }
}

async function spellingHint(
  { catalog }: Project,
  { unknown: [missing], unknownFeature, suspects }: Conflict,
): Promise<string | undefined> {
  if (unknownFeature) {
    const { feature, known } = unknownFeature;
    return didYouMean(
      feature,
      known,
      known.length > 0 ? `its features are ${listOfLiterals(known, 12)}` : 'it has no features',
    );
  }
  const isDirect = suspects.some(
    (suspect) => suspect.kind === 'dependency' && suspect.dependency.name === missing?.name,
  );
  if (!missing || !isDirect) return undefined;
  const alike = await catalog.namesLike(registryOf(missing) ?? 'default', missing.name);
  const meant = nearest(missing.name, alike) ?? alike.find((name) => name.endsWith(`/${missing.name}`));
  return meant
    ? `did you mean \`${meant}\`?`
    : `check the spelling and the registry, or look for it with \`mochi pkg search ${missing.name}\``;
}
