import { setTimeout as sleep } from 'node:timers/promises';
import { HttpFailure, TransientError } from '../io/platform/http/failure';
import { backoffMs, isWorthRetrying, retryAfterMs } from '../io/platform/http/retry';
import { type CallService, isSecureUrl, type ServiceReply, serviceProblem } from '../io/platform/http/service';
import type { Context } from './context';
import { isOffline } from './offline';

const longestReplyBytes = 4 << 20;

/** Calls services through the caller's proxies and certificate authorities. */
export function serviceCaller(context: Context): CallService {
  return async ({ url, headers = {}, failure, isRepeatable, ...rest }) => {
    if (isOffline(context)) {
      const hint = 'run the command without `--offline`, `--frozen` and `MOCHI_OFFLINE`';
      throw serviceProblem({ ...failure, code: 'M057_OFFLINE_E001', hint }, 'this command is offline');
    }
    if (!isSecureUrl(url)) throw serviceProblem(failure, 'its address is not an `https:` URL');
    const { NetworkSettings } = await import('../io/platform/http/network-settings');
    const settings = new NetworkSettings(context.env, context.cwd, context);
    const attempt = { ...rest, url: new URL(url), headers, signal: context.signal };
    const send = async (): Promise<ServiceReply> =>
      (await context.daemon.registries.httpClient()).send(settings, attempt, async (reply) => {
        const chunks: Buffer[] = [];
        let size = 0;
        for await (const chunk of reply.body as AsyncIterable<Buffer>) {
          size += chunk.length;
          if (size > longestReplyBytes) throw serviceProblem(failure, 'the answer is larger than 4 MiB');
          chunks.push(chunk);
        }
        return { status: reply.status, headers: reply.headers, text: Buffer.concat(chunks).toString() };
      });
    try {
      for (let failures = 1; isRepeatable && failures < settings.retry.attempts; failures++) {
        const reply = await send().catch((error: unknown) =>
          error instanceof TransientError ? undefined : Promise.reject(error),
        );
        if (reply && !isWorthRetrying(reply.status)) return reply;
        const wait = (reply && retryAfterMs(reply.headers)) ?? backoffMs(settings.retry, failures);
        await sleep(wait, undefined, { signal: context.signal });
      }
      return await send();
    } catch (error) {
      if (error instanceof HttpFailure) throw serviceProblem(failure, error.message);
      throw error instanceof TransientError
        ? serviceProblem(failure, `${attempt.url.origin}: ${error.message}`)
        : error;
    }
  };
}
