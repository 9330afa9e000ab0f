import type { Environment } from '../../../../protocol/environment';
import type { Task } from '../../../../protocol/progress';
import type { AbsolutePath } from '../../../core/model/path';
import type { RetryPolicy } from '../../../io/platform/http/retry';
import type { CallService } from '../../../io/platform/http/service';

/** All that a driver can reach. */
export interface DriverHost {
  readonly task: Task;
  readonly env: Environment;
  /** The upload will not be called, so no token that works once may be spent. */
  readonly dryRun: boolean;
  /** The package's folder, where clients look for their project's configuration. */
  readonly cwd: AbsolutePath;
  /** An empty folder of this driver's own, which is removed afterwards. */
  readonly scratch: AbsolutePath;
  /** A folder that outlasts the command. */
  readonly receipts: AbsolutePath;
  readonly retry: RetryPolicy;
  readonly call: CallService;
  /** A GET, with redirects and retries. Nothing where there is no such thing. */
  read(url: string, headers?: Readonly<Record<string, string | undefined>>): Promise<Buffer | undefined>;
  /** The header for the token that `auth.toml` holds for an address. */
  storedAuthorization(url: string): string | undefined;
  /** The CI job's OIDC token, or nothing outside CI. GitLab keeps it in `variable`. */
  identityToken(audience: string, variable: string): Promise<string | undefined>;
  /** A Sigstore bundle in the CI job's name. Nothing where the job has not been given an identity to sign with. */
  sigstoreBundle(content: Uint8Array | string): Promise<Uint8Array | undefined>;
}

/** Of a variable that may hold a credential. */
export const secretName = /TOKEN|KEY|PASS|SECRET|_AUTH$/i;

/** A client or a server may quote a credential back, and what they say ends up in errors. */
export function maskCredentials(text: string, env: Environment, more: readonly (string | undefined)[] = []): string {
  const named = Object.entries(env).flatMap(([name, value]) => (secretName.test(name) ? [value] : []));
  return [...named, ...more].reduce<string>(
    (masked, secret) => (secret && secret.trim().length >= 8 ? masked.replaceAll(secret.trim(), '***') : masked),
    text,
  );
}
