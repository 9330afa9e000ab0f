import type { Check } from '../../../protocol/doctor/doctor';
import { ProblemError } from '../../../protocol/problem';
import { feedPath } from '../../io/registry/layout';
import { type Endpoint, readRegistrySettings } from '../../io/registry/settings';
import type { RegistrySources } from '../../io/registry/sources';
import { unclearAnswerIn } from '../../io/registry/without-404';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';
import { openSources, settingSources } from '../../project/registry-access';

/** Any package will do, since "no such package" is as good a sign of life as an index file. */
const probePath = 'x/-/-/x';

/** Asks every registry and mirror once, as resolving would. Commands still work while a mirror is down. */
export async function checkRegistries(context: Context): Promise<Check[]> {
  try {
    const { primary, alternates, ...settings } = readRegistrySettings(settingSources(context));
    const mirrors = [...settings.mirrors, ...[...alternates.values()].flatMap((each) => each.mirrors ?? [])];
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
    const source = sources.at(address);
    // An object store answers 403 for the probe, and not for a file that is there.
    await source
      .read(probePath)
      .catch((error: unknown) => (unclearAnswerIn(error) ? source.read(feedPath) : Promise.reject(error)));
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
