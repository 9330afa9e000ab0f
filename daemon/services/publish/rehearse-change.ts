import { join } from 'node:path';
import { checkWritable } from '../../io/platform/check-writable';
import type { Endpoint } from '../../io/registry/settings';
import type { Context } from '../../project/context';
import { RegistryApi } from './registry-api';

export interface PlannedChange {
  /** What it writes in a folder. */
  readonly files: readonly string[];
  /** Where it is posted on a server. */
  readonly path: string;
  readonly body: object;
  /** Follows "cannot". */
  readonly doing: string;
  readonly interactive: boolean;
}

/** For a dry run: fails if the folder or the server would turn the change away. */
export async function rehearseChange(context: Context, endpoint: Endpoint, change: PlannedChange): Promise<void> {
  const { kind, text } = endpoint.address;
  if (kind === 'folder') for (const file of change.files) checkWritable(join(text, file));
  else
    await (await RegistryApi.open(context, endpoint, change.interactive)).check(change.path, change.body, change.doing);
}
