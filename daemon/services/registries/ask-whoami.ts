import * as v from 'valibot';
import { ProblemError } from '../../../protocol/problem';
import { type Account, accountSchema } from '../../../protocol/registries/login';
import { tryParseJson } from '../../core/model/json';
import { type Login, loginHeaders, wantsPassword } from '../../io/platform/http/credentials';
import type { HttpAddress } from '../../io/registry/address';
import { serviceCaller } from '../../project/call-service';
import type { Context } from '../../project/context';

const refusalSchema = v.object({ error: v.object({ message: v.pipe(v.string(), v.maxLength(400)) }) });

/** Nothing where the host lets the request in but knows no users. `offered` is the part of the login that is new. */
export async function askWhoami(
  context: Context,
  { text: registry }: HttpAddress,
  login: Login,
  offered: Login = login,
): Promise<Account | undefined> {
  const failure = {
    code: 'M057_INDEX_E004',
    doing: `ask \`${registry}\``,
    hint: 'check the address and the network',
  } as const;
  const reply = await serviceCaller(context)({ url: `${registry}/_whoami`, headers: loginHeaders(login), failure });
  if (reply.status === 200) return tryParseJson(reply.text, accountSchema);
  if (reply.status >= 500 || reply.status === 429) {
    throw new ProblemError({
      ...failure,
      message: `\`${registry}\` answers with status ${reply.status}`,
      hint: 'try again later',
    });
  }
  if (reply.status !== 401) return undefined;

  const code = 'M057_NET_E002';
  if (wantsPassword(reply.headers)) {
    const message = `\`${registry}\` ${login.basic ? 'refuses the' : 'wants a'} user name and password`;
    throw new ProblemError({ code, message, hint: `run \`mochi pkg login ${registry} --username <NAME>\`` });
  }
  // The proxy has taken the password, and the registry behind it has yet to get its token.
  if (offered !== login && !offered.token) return undefined;
  const reason = tryParseJson(reply.text, refusalSchema)?.error.message ?? 'status 401';
  const hint = `get a token from whoever runs it, then run \`mochi pkg login ${registry}\``;
  throw new ProblemError({ code, message: `\`${registry}\` refuses the login: ${reason}`, hint });
}
