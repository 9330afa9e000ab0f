import { mkdirSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ProblemError } from '../../../protocol/problem';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { fileProblem } from '../../io/platform/file-errors';
import { loginHeaders } from '../../io/platform/http/credentials';
import { NetworkSettings } from '../../io/platform/http/network-settings';
import { isSecureUrl } from '../../io/platform/http/service';
import { writableHome } from '../../io/platform/writable-home';
import { httpProblem } from '../../io/registry/http-problem';
import { sigstoreAudience } from '../../io/signing/browser-token';
import { ciToken } from '../../io/signing/ci-token';
import { serviceCaller } from '../../project/call-service';
import type { Context } from '../../project/context';
import { isOffline } from '../../project/offline';
import { notConfiguredError } from './drivers/errors';
import type { DriverHost } from './drivers/host';

export async function withScratch<Result>(work: (scratch: AbsolutePath) => Promise<Result>): Promise<Result> {
  const scratch = await mkdtemp(join(tmpdir(), 'mochi-fan-out-')).catch((error: unknown) => {
    throw fileProblem(error, 'write', tmpdir());
  });
  try {
    return await work(absolutePath(scratch));
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Clients would go to the network whatever our flags say, so the whole command is refused. */
export function refuseOffline(context: Context, hint: string): void {
  if (!isOffline(context)) return;
  throw new ProblemError({
    code: 'M057_OFFLINE_E001',
    message: "other ecosystems' registries cannot be reached offline",
    hint,
  });
}

export function openDriverHost(context: Context, cwd: AbsolutePath, scratch: AbsolutePath): DriverHost {
  const { env, daemon } = context;
  const settings = new NetworkSettings(env, context.cwd, context);
  const call = serviceCaller(context);
  mkdirSync(scratch, { recursive: true });
  return {
    task: context,
    env,
    dryRun: context.dryRun,
    cwd,
    scratch,
    receipts: absolutePath(writableHome(daemon.home, 'fanout'), 'fanout'),
    retry: settings.retry,
    call,
    async read(url, headers = {}) {
      if (!isSecureUrl(url))
        throw notConfiguredError(`\`${url}\` is not an \`https:\` URL`, 'plain `http:` is only for this machine');
      try {
        const client = await daemon.registries.httpClient();
        return await client.get({ url, headers, settings, task: context }, async ({ status, body }) =>
          status === 200 ? buffer(body) : undefined,
        );
      } catch (error) {
        throw httpProblem(error, `\`${new URL(url).pathname}\``, 'M057_FAN_E007');
      }
    },
    storedAuthorization: (url) => loginHeaders({ token: settings.login(new URL(url).origin).token }).authorization,
    identityToken: (audience, variable) => ciToken(context, call, { audience, variable }),
    async sigstoreBundle(content) {
      const wanted = { audience: sigstoreAudience, variable: 'SIGSTORE_ID_TOKEN' };
      const token =
        (env.ACTIONS_ID_TOKEN_REQUEST_URL || env.SIGSTORE_ID_TOKEN) && (await ciToken(context, call, wanted));
      if (!token) return undefined;
      const [{ signFile }, { readTrustRoot }] = await Promise.all([
        import('../../io/signing/sign'),
        import('../../io/signing/trust-root'),
      ]);
      return signFile(env, readTrustRoot(env, context.cwd), content, token);
    },
  };
}
