import type { AbsolutePath } from '../../core/model/path';
import type { Context } from '../../project/context';
import { type Actor, localUser } from './admission/actor';
import { Owners } from './admission/owners';
import { Upkeep } from './admission/upkeep';
import { openFolderBackend } from './storage/open-backend';

/** Whoever can write to a registry's folder may change anything in it. */
export async function withFolderUpkeep<Result>(
  context: Context,
  folder: AbsolutePath,
  work: (upkeep: Upkeep, actor: Actor) => Promise<Result>,
): Promise<Result> {
  const backend = await openFolderBackend(context, folder);
  try {
    const owners = new Owners(backend.storage, backend.writes, false);
    return await work(new Upkeep(backend, owners), localUser(context.env));
  } finally {
    await backend.close();
  }
}
