import type { Check } from '../../../protocol/doctor/doctor';
import { ProblemError } from '../../../protocol/problem';
import { type Endpoint, readRegistrySettings } from '../../io/registry/settings';
import type { RegistrySources } from '../../io/registry/sources';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';
import { openSources, settingSources } from '../../project/registry-access';

/** Any package will do, since "no such package" is as good a sign of life as an index file. */
const probePath = 'x/-/-/x';

/** Asks every registry and mirror once, as resolving would. Commands still work while a mirror is down. */
export async function checkRegistries(context: Context): Promise<Check[]> {
  try {
    const { primary, mirrors, alternates } = readRegistrySettings(settingSources(context));
    const sources = openSources(context).withoutRetries();
    const endpoints = [...new Set([primary, ...mirrors, ...alternates.values()])];
    return await Promise.all(endpoints.map((each) => check(context, sources, each, mirrors.includes(each))));
  } catch (error) {
    return [{ name: 'registry', status: 'failed', ...faultOf(error) }];
  }
}

async function check(
  context: Context,
  sources: RegistrySources,
  endpoint: Endpoint,
  isMirror: boolean,
): Promise<Check> {
  const { address } = endpoint;
  const name = isMirror ? 'mirror' : 'registry';
  const subject = `\`${endpoint.name}\` at \`${address.text}\``;
  if (address.kind === 'http' && isOffline(context)) {
    return { name, status: 'warning', message: `${subject} was not asked`, hint: 'run this again with the network' };
  }
  try {
    await sources.at(address).read(probePath);
    return { name, status: 'ok', message: `${subject} ${address.kind === 'http' ? 'answers' : 'can be read'}` };
  } catch (error) {
    const { message, hint } = faultOf(error);
    return { name, status: isMirror ? 'warning' : 'failed', message: `\`${endpoint.name}\`: ${message}`, hint };
  }
}

function faultOf(error: unknown): Pick<Check, 'message' | 'hint'> {
  if (!(error instanceof ProblemError)) throw error;
  return { message: error.message, hint: error.problem.hint };
}
