import { usageError } from '../../../protocol/failure';
import { isPersonalToken, isReadOnlyToken } from '../../../protocol/personal-token';
import { ProblemError } from '../../../protocol/problem';
import { tokenPattern } from '../../io/platform/http/credentials';
import type { Endpoint } from '../../io/registry/settings';
import { tokenOriginOf } from '../../io/registry/token-origin';
import { browserToken, sigstoreAudience } from '../../io/signing/browser-token';
import { ciProviderOf, ciToken, type WantedToken } from '../../io/signing/ci-token';
import { type Claimant, claimantOf, claimsOf } from '../../io/signing/identity';
import { serviceCaller } from '../../project/call-service';
import type { Context } from '../../project/context';

/** The tokens for one change to one registry. They are never written anywhere. */
export class Credentials {
  #signIn: string | undefined;

  /** The audience is the address that the token is sent to, and never what a server asks for, which could be another's. */
  constructor(
    private readonly context: Context,
    private readonly endpoint: Endpoint,
    private readonly audience: string,
    private readonly interactive: boolean,
    /** What `login` has stored for the audience. */
    private readonly stored: string | undefined,
  ) {}

  /** Whether an identity would come from a person, whom a dry run does not trouble. */
  get signsInWithBrowser(): boolean {
    return !ciProviderOf(this.context.env) && (this.interactive || Boolean(this.context.env.BROWSER));
  }

  get hasStaticToken(): boolean {
    return (this.#staticToken() ?? this.#storedToken()) !== undefined;
  }

  async forRegistry(): Promise<string> {
    return (
      this.#staticToken() ??
      this.#storedToken() ??
      this.#identityToken({ audience: this.audience, variable: 'MOCHI_ID_TOKEN' })
    );
  }

  async forSigning(): Promise<{ token: string; claimant: Claimant }> {
    const token = await this.#identityToken({ audience: sigstoreAudience, variable: 'SIGSTORE_ID_TOKEN' });
    const claimant = claimantOf(ciProviderOf(this.context.env) ?? 'browser', claimsOf(token));
    if (claimant) return { token, claimant };
    const message = 'the identity token names neither a repository with its workflow nor a verified e-mail address';
    throw new ProblemError({ code: 'M057_SIG_E001', message, hint: 'check which issuer gave it' });
  }

  async #identityToken(wanted: WantedToken): Promise<string> {
    const { context } = this;
    const token = await ciToken(context, serviceCaller(context), wanted);
    if (token) return token;
    if (!this.interactive && !context.env.BROWSER) {
      throw new ProblemError({
        code: 'M057_SIG_E001',
        message: 'there is no identity to act as: this is no job of GitHub Actions, GitLab, Buildkite or CircleCI',
        hint: 'run it in a terminal to sign in with a browser; for a private registry, run `mochi pkg login` or set `MOCHI_TOKEN`, and publish with `--unsigned`',
      });
    }
    // A sign-in lasts about a minute, which one wait for the registry can outlive.
    if (!this.#signIn || Number(claimsOf(this.#signIn).exp) * 1000 <= Date.now()) {
      this.#signIn = await browserToken(context, serviceCaller(context), this.audience);
    }
    return this.#signIn;
  }

  /** A token that may be only for reading gives way to an identity, where there is one to be had. */
  #storedToken(): string | undefined {
    const { stored, context } = this;
    if (stored === undefined || (isPersonalToken(stored) && !isReadOnlyToken(stored))) return stored;
    const canSignIn = !isPersonalToken(stored) && (this.interactive || context.env.BROWSER);
    return ciProviderOf(context.env) || canSignIn ? undefined : stored;
  }

  #staticToken(): string | undefined {
    const token = this.context.env.MOCHI_TOKEN?.trim();
    if (!token) return undefined;
    if (!tokenPattern.test(token))
      throw usageError('`MOCHI_TOKEN` is not a token', 'use printable ASCII without spaces');
    const { cwd, env, registry: registryFlag } = this.context;
    const origin = tokenOriginOf({ cwd, env, registryFlag });
    if (origin === new URL(this.endpoint.address.text).origin) return token;
    throw usageError(
      `\`MOCHI_TOKEN\` is not sent to \`${this.endpoint.address.text}\`, ${origin ? `since it belongs to \`${origin}\`` : 'an address that you did not choose for it'}`,
      'if the token is for that registry, name it with `--registry` or `MOCHI_REGISTRY`; else unset `MOCHI_TOKEN`',
    );
  }
}
