import * as v from 'valibot';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { YankResult, yankMethod } from '../../../protocol/publish/publishers';
import { isPackageName, splitSpecifier } from '../../core/model/name';
import { parseVersion } from '../../core/model/version';
import { feedPath, indexPath, writePath } from '../../io/registry/layout';
import type { Context } from '../../project/context';
import { withFolderUpkeep, yankChanges } from '../hosting';
import { currentLines, currentMember, destinationOfName } from './destination';
import { RegistryApi } from './registry-api';
import { rehearseChange } from './rehearse-change';

export async function yank(context: Context, params: CheckedParamsOf<typeof yankMethod>): Promise<YankResult> {
  const { release, to, undo, reason, interactive } = params;
  const { name, rest: version = '' } = parseVersion(release)
    ? { name: currentMember(context).name, rest: release }
    : splitSpecifier(release);
  if (!isPackageName(name) || !parseVersion(version)) {
    throw usageError(`\`${release}\` names no release`, 'write `name@1.2.3`, or `1.2.3` inside the package');
  }
  if (undo && reason) throw usageError('`--undo` takes no `--reason`', 'leave one of them out');
  const endpoint = destinationOfName(context, name, to);
  const { address } = endpoint;
  const result = (changed: boolean): YankResult => ({ name, version, registry: address.text, yanked: !undo, changed });
  const [path, doing] = [writePath('yank', name, version), `yank \`${name}@${version}\``];

  if (context.dryRun) {
    const changes = yankChanges(name, await currentLines(context, endpoint, name), version, params);
    await rehearseChange(context, endpoint, { files: [feedPath, indexPath(name)], path, body: {}, doing, interactive });
    return result(changes.length > 0);
  }
  if (address.kind === 'folder') {
    return result(
      await withFolderUpkeep(context, address.text, (upkeep, actor) => upkeep.yank(actor, name, version, params)),
    );
  }
  const api = await RegistryApi.open(context, endpoint, interactive);
  return result(
    (await api.post(path, Response.json({ undo, reason }), doing, v.object({ changed: v.boolean() }))).changed,
  );
}
