import * as v from 'valibot';
import type { CheckedParamsOf, ResultOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import type { DeprecationChange, deprecateMethod } from '../../../protocol/publish/upkeep';
import type { PackageName } from '../../core/model/name';
import { parseVersion } from '../../core/model/version';
import { feedPath, indexPath, writePath } from '../../io/registry/layout';
import type { Endpoint } from '../../io/registry/settings';
import type { Context } from '../../project/context';
import { parseVersionSpecifier } from '../../project/specifier';
import { checkDeprecation, deprecationChanges, withFolderUpkeep } from '../hosting';
import { currentIndex, currentLines, currentMember, destinationOfName } from './destination';
import { RegistryApi } from './registry-api';
import { rehearseChange } from './rehearse-change';

export async function deprecate(
  context: Context,
  { releases, message, successor, undo, to, interactive }: CheckedParamsOf<typeof deprecateMethod>,
): Promise<ResultOf<typeof deprecateMethod>> {
  const { name, range } = parseVersionSpecifier(
    parseVersion(releases) ? `${currentMember(context).name}@${releases}` : releases,
    context,
  );
  const change: DeprecationChange = { range: range?.text, message, successor, undo };
  const endpoint = destinationOfName(context, name, to);
  const checked = checkDeprecation(name, change);
  if (checked?.successor) await checkSuccessor(context, endpoint, checked.successor);

  const [path, doing] = [writePath('deprecate', name), `deprecate \`${name}\``];
  const apply = async ({ address }: Endpoint): Promise<string[]> => {
    if (context.dryRun) {
      const changes = deprecationChanges(name, await currentLines(context, endpoint, name), change);
      await rehearseChange(context, endpoint, {
        files: [feedPath, indexPath(name)],
        path,
        body: change,
        doing,
        interactive,
      });
      return changes.map(({ line }) => line.v);
    }
    if (address.kind === 'folder') {
      return withFolderUpkeep(context, address.text, (upkeep, actor) => upkeep.deprecate(actor, name, change));
    }
    const api = await RegistryApi.open(context, endpoint, interactive);
    const answer = v.object({ changed: v.array(v.string()) });
    return (await api.post(path, Response.json(change), doing, answer)).changed;
  };
  return { name, registry: endpoint.address.text, deprecated: !undo, changed: await apply(endpoint) };
}

/** Users will be told to add it, so a misspelt one would send them to whoever takes that name. */
async function checkSuccessor(context: Context, own: Endpoint, successor: PackageName): Promise<void> {
  const isIn = async (endpoint: Endpoint): Promise<boolean> =>
    (await currentIndex(context, endpoint, successor)).releases.length > 0;
  if ((await isIn(own)) || (await isIn(destinationOfName(context, successor, undefined)))) return;
  const message = `the successor \`${successor}\` is not in the registry`;
  throw new ProblemError({ code: 'M057_INDEX_E008', message, hint: 'check the spelling, or publish it first' });
}
