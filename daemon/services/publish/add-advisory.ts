import { readFileSync } from 'node:fs';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf, ResultOf } from '../../../protocol/method';
import { warn } from '../../../protocol/progress';
import { type addAdvisoryMethod, type FiledAdvisory, filedAdvisorySchema } from '../../../protocol/publish/upkeep';
import { parseAdvisory } from '../../core/advisories/parse';
import { textOf } from '../../core/model/decode-text';
import { absolutePath } from '../../core/model/path';
import { fileProblem } from '../../io/platform/file-errors';
import type { Endpoint } from '../../io/registry/settings';
import { forbiddenAsMissing } from '../../io/registry/without-404';
import type { Context } from '../../project/context';
import { openSources } from '../../project/registry-access';
import { loadAdvisoryRules, withFolderUpkeep } from '../hosting';
import { currentIndex, destinationOfName } from './destination';
import { RegistryApi } from './registry-api';
import { rehearseChange } from './rehearse-change';

/** It goes to the registry of the packages that it is about. */
export async function addAdvisory(
  context: Context,
  { file, to, interactive }: CheckedParamsOf<typeof addAdvisoryMethod>,
): Promise<ResultOf<typeof addAdvisoryMethod>> {
  const path = absolutePath(context.cwd, file);
  const bytes = readAdvisory(path);
  const [first] = parseAdvisory(bytes, path).affected;
  const endpoint = destinationOfName(context, first?.package ?? 'none', to);
  const { address } = endpoint;
  const text = textOf(bytes) ?? '';
  const { checkAdvisory } = await loadAdvisoryRules();
  const { id, affects, ...checked } = await checkAdvisory(text, path, (name) => currentIndex(context, endpoint, name));
  await refuseIfFeedIsElsewhere(context, endpoint);
  if (affects.length === 0) {
    warn(context, { message: `\`${id}\` affects no release that the registry has`, hint: 'check its ranges' });
  }

  const [route, body, doing] = ['advisories', { text }, `add \`${id}\``];
  const send = async (): Promise<FiledAdvisory> => {
    if (context.dryRun) {
      await rehearseChange(context, endpoint, { files: [checked.path], path: route, body, doing, interactive });
      const old = await openSources(context).at(address).read(checked.path).catch(forbiddenAsMissing);
      return {
        id,
        affects,
        outcome: typeof old === 'string' ? 'added' : old.bytes.equals(checked.bytes) ? 'unchanged' : 'replaced',
      };
    }
    if (address.kind === 'folder')
      return withFolderUpkeep(context, address.text, (upkeep, actor) => upkeep.addAdvisory(actor, text));
    const api = await RegistryApi.open(context, endpoint, interactive);
    return api.post(route, Response.json(body), doing, filedAdvisorySchema);
  };
  return { registry: address.text, ...(await send()) };
}

function readAdvisory(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileProblem(error, 'read', path);
  }
}

async function refuseIfFeedIsElsewhere(context: Context, { address }: Endpoint): Promise<void> {
  const feed = await openSources(context).addressOf('advisories', address);
  if (!feed || feed.text === absolutePath(address.text, 'advisories') || feed.text === `${address.text}/advisories`)
    return;
  throw usageError(
    `the registry's \`config.json\` has its advisories at \`${feed.text}\`, so \`audit\` would never see this one`,
    'add it to that feed, or take `advisories` out of `config.json`',
  );
}
