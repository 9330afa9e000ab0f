import type { DependencyNode, EditorRequests } from '../../../protocol/editor/language-server';
import { idOf, type LockedPackage } from '../../core/lockfile/lock';
import { membersOf } from '../../core/lockfile/select';
import { declaredPlaceOf, packageWithId } from '../../project/graph';
import { lockPlaceOf } from './analysis/source-location';
import type { Editor } from './editor';
import { describePackages } from './hover';

type Why = EditorRequests['mochi/why'];

export async function dependenciesOf(
  editor: Editor,
  { root, id }: EditorRequests['mochi/dependencies']['params'],
): Promise<DependencyNode[]> {
  const { project, graph } = (await editor.analysisOf(root)) ?? {};
  if (!project || !graph) return [];
  const { workspace } = project;
  const parent = id ? packageWithId(graph, id) : undefined;

  const nodeOf = (locked: LockedPackage, kind: DependencyNode['kind']): DependencyNode => {
    const { name, version, source, capabilities, dependencies } = locked;
    const place = parent
      ? (declaredPlaceOf(workspace, parent, name) ?? lockPlaceOf(project, locked))
      : workspace.members.find((member) => member.name === name)?.manifest.placeOf(['package', 'name']);
    const hasDependencies = dependencies.length > 0;
    return {
      id: idOf(locked),
      name,
      version: version.text,
      source,
      kind,
      capabilities,
      hasDependencies,
      location: place?.location,
    };
  };
  if (!id) return membersOf(graph.lock).map((member) => nodeOf(member, 'normal'));
  const edges = parent?.dependencies.filter((edge, index, all) => all[index - 1]?.id !== edge.id) ?? [];
  return edges.flatMap((edge) => {
    const child = packageWithId(graph, edge.id);
    return child ? [nodeOf(child, edge.kind)] : [];
  });
}

export async function whyOf(editor: Editor, { root, id }: Why['params']): Promise<Why['result']> {
  const analysis = await editor.analysisOf(root);
  const locked = analysis?.graph && packageWithId(analysis.graph, id);
  return locked ? { markdown: await describePackages(analysis, [locked]) } : null;
}
