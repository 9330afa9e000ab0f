import * as v from 'valibot';
import type { Digests } from '../../core/model/release';
import type { Claimant } from './identity';

export const statementPayloadType = 'application/vnd.in-toto+json';
/** Real ones have some 10 KiB. */
export const maxBundleBytes = 1 << 20;
const statementType = 'https://in-toto.io/Statement/v1';
const predicateType = 'https://slsa.dev/provenance/v1';

/** What a signature is about. `id` is `name@version`. */
export interface Artifact {
  readonly id: string;
  readonly digests: Digests;
}

export interface Build {
  readonly repository: string;
  /** In seconds, where `SOURCE_DATE_EPOCH` was set. */
  readonly sourceDateEpoch?: number;
  readonly dependencies: readonly Artifact[];
  /** Absent where nothing is signed. */
  readonly by?: Claimant;
}

/** An in-toto statement with SLSA provenance. It states no level: that depends on the builder, and is the reader's to judge. */
export function statementOf(artifact: Artifact, { repository, sourceDateEpoch, dependencies, by }: Build): string {
  const job = by?.provider === 'browser' ? undefined : by;
  const source = job?.commit && {
    uri: `git+${repository}${job.ref ? `@${job.ref}` : ''}`,
    digest: { gitCommit: job.commit },
  };
  const statement = {
    _type: statementType,
    subject: [descriptorOf(artifact)],
    predicateType,
    predicate: {
      buildDefinition: {
        buildType: 'https://mochi-lang.org/buildtype/v1',
        externalParameters: { repository, ref: job?.ref, workflow: job?.workflow, sourceDateEpoch },
        resolvedDependencies: [...(source ? [source] : []), ...dependencies.map(descriptorOf)],
      },
      runDetails: {
        builder: { id: job ? `${job.issuer}#${job.runner ?? 'unknown'}` : 'https://mochi-lang.org/builder/local' },
        metadata: { invocationId: job?.run },
      },
    },
  };
  return `${JSON.stringify(statement, null, 2)}\n`;
}

const statementSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    _type: v.literal(statementType),
    predicateType: v.literal(predicateType),
    subject: v.strictTuple([
      v.object({
        name: v.string(),
        digest: v.object({ sha256: v.string() }),
        annotations: v.object({ blake3: v.string() }),
      }),
    ]),
    predicate: v.object({
      buildDefinition: v.object({
        resolvedDependencies: v.optional(v.array(v.object({ digest: v.record(v.string(), v.string()) })), []),
      }),
    }),
  }),
);

/** Nothing for a statement of another kind. */
export function readStatement(text: string): (Artifact & { readonly commit?: string }) | undefined {
  const statement = v.safeParse(statementSchema, text);
  if (!statement.success) return undefined;
  const { subject, predicate } = statement.output;
  const [{ name, digest, annotations }] = subject;
  const commit = predicate.buildDefinition.resolvedDependencies[0]?.digest.gitCommit;
  return { id: name, digests: { sha256: digest.sha256, blake3: annotations.blake3 }, commit };
}

/** In-toto lists no BLAKE3 among its digests, and Sigstore's Python verifier refuses a statement that has one there. */
function descriptorOf({ id, digests: { sha256, blake3 } }: Artifact): object {
  return { name: id, digest: { sha256 }, annotations: { blake3 } };
}
