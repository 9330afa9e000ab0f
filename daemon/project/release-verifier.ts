import { ProblemError } from '../../protocol/problem';
import { warn } from '../../protocol/progress';
import { publicTufRepository, readTrustRoot, type TrustRoot } from '../io/signing/trust-root';
import { lastTufRepository, updateTrustRoot } from '../io/signing/update-root';
import { UnknownAuthorityError, type VerifiedRelease, verifyRelease } from '../io/signing/verify-bundle';
import type { Context } from './context';
import { isOffline } from './offline';

const leastMsBetweenUpdates = 10 * 60_000;

type Checks = Parameters<typeof verifyRelease> extends [TrustRoot, ...infer Rest] ? Rest : never;

/** Sigstore adds logs and keys over time, so a signature by an unknown one is tried again with a fresh trust root. */
export class ReleaseVerifier {
  #root: TrustRoot;
  #update: { readonly at: number; readonly done: Promise<void> } | undefined;

  constructor(private readonly context: Context) {
    this.#root = readTrustRoot(context.env, context.cwd);
  }

  get root(): TrustRoot {
    return this.#root;
  }

  async verify(...checks: Checks): Promise<VerifiedRelease> {
    try {
      return verifyRelease(this.#root, ...checks);
    } catch (error) {
      const repository = error instanceof UnknownAuthorityError && this.#repositoryFor(error);
      if (!repository) throw error;
      if (!this.#update || Date.now() - this.#update.at > leastMsBetweenUpdates) {
        this.#update = { at: Date.now(), done: this.#updateFrom(repository) };
      }
      await this.#update.done;
      return verifyRelease(this.#root, ...checks);
    }
  }

  /** Only where the root came from: a private one is never replaced by the public one, nor asked about there. */
  #repositoryFor({ claimsPublicAuthority }: UnknownAuthorityError): string | undefined {
    const { context } = this;
    if (isOffline(context) || context.env.MOCHI_SIGSTORE_ROOTS) return undefined;
    const isPublic = this.#root.authorities.some(({ url }) => url === 'https://fulcio.sigstore.dev');
    if (isPublic && !claimsPublicAuthority) return undefined;
    return lastTufRepository(context) ?? (isPublic ? publicTufRepository : undefined);
  }

  async #updateFrom(repository: string): Promise<void> {
    try {
      const { root, changed } = await updateTrustRoot(this.context, repository);
      this.#root = root;
      if (changed) this.context.report({ kind: 'note', message: `updated the trust root from \`${repository}\`` });
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      warn(this.context, { message: error.problem.message, hint: error.problem.hint });
    }
  }
}
