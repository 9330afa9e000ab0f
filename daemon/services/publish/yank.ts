import { join } from 'node:path';
import * as v from 'valibot';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import type { YankResult, yankMethod } from '../../../protocol/publish/publishers';
import { isPackageName, splitSpecifier } from '../../core/model/name';
import { parseVersion } from '../../core/model/version';
import { checkWritable } from '../../io/platform/check-writable';
import { checkRegistryFolder } from '../../io/registry/folder-source';
import { indexLineOf } from '../../io/registry/index-line';
import { feedPath, indexPath, writePath } from '../../io/registry/layout';
import { readRegistrySettings } from '../../io/registry/settings';
import type { Context } from '../../project/context';
import { settingSources } from '../../project/registry-access';
import { storedLines, withRegistryLock, writeChanges, yankChange } from '../hosting';
import { currentIndex, currentMember, destinationOf } from './destination';
import { RegistryApi } from './registry-api';

export async function yank(context: Context, params: CheckedParamsOf<typeof yankMethod>): Promise<YankResult> {
  const { release, to, undo, reason, interactive } = params;
  const { name, rest: version = '' } = parseVersion(release)
    ? { name: currentMember(context).name, rest: release }
    : splitSpecifier(release);
  if (!isPackageName(name) || !parseVersion(version)) {
    throw usageError(`\`${release}\` names no release`, 'write `name@1.2.3`, or `1.2.3` inside the package');
  }
  if (undo && reason) throw usageError('`--undo` takes no `--reason`', 'leave one of them out');
  const endpoint = destinationOf(readRegistrySettings(settingSources(context)), name, to);
  const { kind, text: registry } = endpoint.address;
  const result = (changed: boolean): YankResult => ({ name, version, registry, yanked: !undo, changed });
  const [path, doing] = [writePath('yank', name, version), `yank \`${name}@${version}\``];

  if (context.dryRun) {
    const lines = (await currentIndex(context, endpoint, name)).releases.map((each) => indexLineOf(each));
    const changes = yankChange(name, lines, version, params) !== undefined;
    if (kind === 'folder') for (const file of [feedPath, indexPath(name)]) checkWritable(join(registry, file));
    else await (await RegistryApi.open(context, endpoint, interactive)).check(path, {}, doing);
    return result(changes);
  }
  if (kind === 'folder') {
    checkRegistryFolder(registry);
    return withRegistryLock(context.signal, registry, async () => {
      const change = yankChange(name, storedLines(registry, name), version, params);
      if (change) await writeChanges(registry, [{ ...change, name }]);
      return result(change !== undefined);
    });
  }
  const api = await RegistryApi.open(context, endpoint, interactive);
  return result(
    (await api.post(path, Response.json({ undo, reason }), doing, v.object({ changed: v.boolean() }))).changed,
  );
}
