// Some static hosts never answer 404: one with a single-page site sends that page with status 200, and an object store
// sends 403. A sign-in page and a refused credential look just the same, so neither is taken for "missing" unasked.

import { once } from 'node:events';
import { ProblemError } from '../../../protocol/problem';
import type { PackageName } from '../../core/model/name';
import type { Answer } from '../platform/http/client';
import { HttpFailure } from '../platform/http/failure';

export type UnclearAnswer = 'forbidden' | 'web-page';

const answers = {
  forbidden: {
    code: 'M057_NET_E002',
    what: 'status 403',
    cause: 'a host says so when it refuses access, and S3 also for a missing file unless you have `s3:ListBucket`',
    fix: 'grant that permission',
  },
  'web-page': {
    code: 'M057_NET_E003',
    what: 'an HTML page and status 200',
    cause: 'a sign-in page does that, and so does a static host for a missing file when its site has no `404.html`',
    fix: 'put a `404.html` at the top of the site',
  },
} as const;

/** No file of a registry starts with a tag. The content type proves nothing, since hosts guess it. */
export function isWebPage(bytes: Buffer): boolean {
  return /^\s*<[!?a-z]/i.test(bytes.toString('utf8', 0, 1024));
}

/** Leaves the body as it was. */
export async function startsAsWebPage({ headers, body }: Answer): Promise<boolean> {
  if (!headers['content-type']?.includes('html')) return false;
  await once(body, 'readable');
  const start = body.read() as Buffer | null;
  if (start) body.unshift(start);
  return start !== null && isWebPage(start);
}

export function unclearAnswerIn(error: unknown): UnclearAnswer | undefined {
  const kind = error instanceof ProblemError && error.cause instanceof HttpFailure ? error.cause.kind : undefined;
  return kind === 'forbidden' || kind === 'web-page' ? kind : undefined;
}

/** For a file that a registry need not have. */
export function forbiddenAsMissing(error: unknown): 'missing' {
  if (unclearAnswerIn(error)) return 'missing';
  throw error;
}

export function mayBeMissing(name: PackageName, origin: string, answer: UnclearAnswer): ProblemError {
  const { code, what, cause, fix } = answers[answer];
  const setting = `\`hosts-without-404 = ["${origin}"]\` under \`[network]\` in \`config.toml\``;
  return new ProblemError({
    code,
    message: `\`${name}\` may be missing: \`${origin}\` answers for its index with ${what}\n${cause}`,
    hint: `check the name, and your token with \`mochi pkg whoami ${origin}\`; if that is how the host says "missing", ${fix}, or write ${setting}`,
  });
}

export function withheld(name: PackageName, origin: string, answer: UnclearAnswer): ProblemError {
  const { code, what } = answers[answer];
  return new ProblemError({
    code,
    message: `\`${origin}\` is known to have \`${name}\`, but answers for its index with ${what}`,
    hint: `store a valid token with \`mochi pkg login ${origin}\`; if the package was deleted there, run \`mochi pkg cache clean\``,
  });
}
