import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { registeredSchema } from '../../../protocol/publish/publishers';
import type { changeOwnerMethod, listOwnersMethod, OwnersResult } from '../../../protocol/publish/upkeep';
import { tryParseJson } from '../../core/model/json';
import { writePath } from '../../io/registry/layout';
import type { Context } from '../../project/context';
import { openSources } from '../../project/registry-access';
import { withFolderUpkeep } from '../hosting';
import { currentMember, destinationOfName } from './destination';
import { RegistryApi } from './registry-api';

export async function listOwners(
  context: Context,
  params: CheckedParamsOf<typeof listOwnersMethod>,
): Promise<OwnersResult> {
  const name = params.package ?? currentMember(context).name;
  const { address } = destinationOfName(context, name, params.to);
  const registry = address.text;
  if (address.kind === 'folder') {
    return {
      registry,
      name,
      records: await withFolderUpkeep(context, address.text, ({ owners }) => owners.recordsOf(name)),
    };
  }
  const reply = tryParseJson(await openSources(context).askApi(address, writePath('_owners', name)), registeredSchema);
  if (reply) return { registry, name, ...reply };
  throw usageError(
    `\`${registry}\` keeps no owners`,
    'check that it is the registry, not a mirror, and that it runs with `--writable`',
  );
}

export async function changeOwner(
  context: Context,
  params: CheckedParamsOf<typeof changeOwnerMethod>,
): Promise<OwnersResult> {
  const name = params.package ?? currentMember(context).name;
  const endpoint = destinationOfName(context, name, params.to);
  const { address } = endpoint;
  const change = { owner: params.owner, remove: params.remove };
  if (address.kind === 'folder') {
    const records = await withFolderUpkeep(context, address.text, (upkeep, actor) =>
      upkeep.changeOwner(actor, name, change),
    );
    return { registry: address.text, name, records };
  }
  const api = await RegistryApi.open(context, endpoint, params.interactive);
  const doing = `change the owners of \`${name}\``;
  return {
    registry: address.text,
    name,
    ...(await api.post(writePath('owners', name), Response.json(change), doing, registeredSchema)),
  };
}
