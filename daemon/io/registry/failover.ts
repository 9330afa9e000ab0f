import type { Readable } from 'node:stream';
import type { Code } from '../../../protocol/codes';
import { asProblem } from '../../../protocol/failure';
import { ProblemError } from '../../../protocol/problem';
import { type Task, warn } from '../../../protocol/progress';
import type { PackageName } from '../../core/model/name';
import type { Version } from '../../core/model/version';
import type { Address } from './address';
import { offlineMiss } from './http-problem';
import type { Endpoint } from './settings';
import type { IndexReading } from './source';
import type { RegistrySources } from './sources';

/** A removed package, an untrusted certificate or a refused credential is not an outage for a mirror to hide. */
const finalCodes: readonly Code[] = [
  'M057_INDEX_E009',
  'M057_NET_E001',
  'M057_NET_E002',
  'M057_NET_E003',
  'M057_CONFIG_E001',
];
/** After one of these, asking the same place for the next file would only use up the retries again. */
const outageCodes: readonly Code[] = ['M057_INDEX_E004', 'M057_INDEX_E005', 'M057_BLOB_E002'];
/** Other hashes, or more bytes than a tarball may have. */
const wrongBytesCodes: readonly Code[] = ['M057_BLOB_E001', 'M057_BLOB_E005'];

/** What an endpoint failed at, as opposed to what went wrong on this side while its bytes were taken in. */
type Outcome<Result> = { readonly result: Result } | { readonly failure: ProblemError };

/** One registry for one request: its own endpoint first, then its mirrors. Index and tarballs fail over separately. */
export class Failover {
  readonly #dropped = { index: new Map<Endpoint, ProblemError>(), blobs: new Map<Endpoint, ProblemError>() };
  readonly #warned = new Set<string>();

  constructor(
    readonly endpoints: readonly [Endpoint, ...Endpoint[]],
    private readonly sources: RegistrySources,
    private readonly task: Task,
  ) {}

  /** `locked` are versions that a lock holds. A cache or a mirror that lacks one is behind, and so has no answer. */
  index(name: PackageName, revalidate: boolean, locked: readonly Version[] = []): Promise<IndexReading> {
    if (this.endpoints.length === 1) return this.#read(this.endpoints[0], name, revalidate, locked);
    return this.#firstToServe<IndexReading>('index', `the index of \`${name}\``, async (endpoint) => {
      const reading = await this.#read(endpoint, name, revalidate, locked).catch(asProblem);
      if (reading instanceof ProblemError) return { failure: reading };
      const lacking = firstLacking(reading, locked);
      if (endpoint === this.endpoints[0] || (reading.index.digest !== '' && !lacking)) return { result: reading };
      // A mirror may just be behind, and taking its word would make the solver settle for older versions.
      const message = `it does not have \`${name}${lacking ? `@${lacking.text}` : ''}\``;
      return { failure: new ProblemError({ code: 'M057_INDEX_E008', message }) };
    });
  }

  /** For any other question that a mirror can answer as well. */
  ask<Result>(subject: string, input: (address: Address) => Promise<Result>): Promise<Result> {
    return this.#firstToServe<Result>('index', subject, ({ address }) =>
      input(address).then(
        (result) => ({ result }),
        (error: unknown) => ({ failure: asProblem(error) }),
      ),
    );
  }

  download<Result>(
    blake3: string,
    consume: (bytes: Readable, servedBy: string, leastSize: number) => Promise<Result>,
    suffix = '',
  ): Promise<Result> {
    const file = `${suffix ? 'bundle' : 'tarball'} \`${blake3}\``;
    return this.#firstToServe('blobs', `the ${file}`, async (endpoint) => {
      let refusal: unknown;
      const served = await this.sources
        .streamBlob(
          endpoint,
          blake3,
          (bytes, leastSize) =>
            consume(bytes, endpoint.address.text, leastSize).catch((error: unknown) => {
              refusal = error;
              throw error;
            }),
          suffix,
        )
        .catch(asProblem);
      if (served === 'missing') return { failure: missingBlob(endpoint, file) };
      if (!(served instanceof ProblemError)) return served;
      if (served === refusal && !wrongBytesCodes.includes(served.problem.code)) throw served;
      return { failure: served };
    });
  }

  /** A folder has no copy that could be behind. */
  #read(endpoint: Endpoint, name: PackageName, revalidate: boolean, locked: readonly Version[]): Promise<IndexReading> {
    return endpoint.address.kind === 'folder'
      ? this.sources.at(endpoint.address).index(name, revalidate)
      : this.#readFromServer(endpoint, name, revalidate, locked);
  }

  async #readFromServer(
    { address }: Endpoint,
    name: PackageName,
    revalidate: boolean,
    locked: readonly Version[],
  ): Promise<IndexReading> {
    const source = this.sources.at(address);
    let reading = await source.index(name, revalidate);
    // Even a reply that has just come may be a proxy's old copy.
    if (!revalidate && firstLacking(reading, locked)) reading = await source.index(name, true);
    const lacking = reading.checked ? undefined : firstLacking(reading, locked);
    if (lacking) throw offlineMiss(`the index line of the locked \`${name}@${lacking.text}\``, address.text);
    return reading;
  }

  async #firstToServe<Result>(
    part: 'index' | 'blobs',
    subject: string,
    ask: (endpoint: Endpoint) => Promise<Outcome<Result>>,
  ): Promise<Result> {
    const failures = new Map<Endpoint, ProblemError>();
    for (const endpoint of this.endpoints) {
      const earlier = this.#dropped[part].get(endpoint);
      const outcome = earlier ? { failure: earlier } : await ask(endpoint);
      if ('result' in outcome) {
        this.#warnOfFailover(failures, endpoint);
        return outcome.result;
      }
      const { code } = outcome.failure.problem;
      const isOwn = endpoint === this.endpoints[0];
      if (isOwn && (this.endpoints.length === 1 || finalCodes.includes(code))) throw outcome.failure;
      if (outageCodes.includes(code) || (wrongBytesCodes.includes(code) && !isOwn)) {
        this.#dropped[part].set(endpoint, outcome.failure);
      }
      failures.set(endpoint, outcome.failure);
    }
    throw exhausted(subject, failures);
  }

  #warnOfFailover(failures: ReadonlyMap<Endpoint, ProblemError>, servedBy: Endpoint): void {
    for (const [endpoint, { problem }] of failures) {
      const key = `${endpoint.name} ${problem.code}`;
      if (problem.code === 'M057_OFFLINE_E001' || this.#warned.has(key)) continue;
      this.#warned.add(key);
      const fault = wrongBytesCodes.includes(problem.code) ? 'served wrong bytes' : 'failed';
      const message = `${this.#describe(endpoint)} ${fault}, so ${this.#describe(servedBy)} stands in for it`;
      warn(this.task, { message: `${message}\n${firstLine(problem.message)}` });
    }
  }

  #describe(endpoint: Endpoint): string {
    const role = endpoint === this.endpoints[0] ? 'the registry' : `the mirror \`${endpoint.name}\``;
    return `${role} at \`${endpoint.address.text}\``;
  }
}

function firstLacking({ index }: IndexReading, versions: readonly Version[]): Version | undefined {
  return versions.find(({ text }) => !index.releases.findLast(({ version }) => version.text === text));
}

/** Wrong bytes, being offline and a tarball that nobody has keep their own codes, which callers act on. */
function exhausted(subject: string, failures: ReadonlyMap<Endpoint, ProblemError>): ProblemError {
  const problems = [...failures.values()].map(({ problem }) => problem);
  const telling =
    problems.find(({ code }) => wrongBytesCodes.includes(code) || code === 'M057_OFFLINE_E001') ??
    (problems.every(({ code }) => code === 'M057_BLOB_E007') ? problems[0] : undefined);
  const lines = [...failures].map(
    ([{ name, address }, { message }]) => `\`${name}\` at \`${address.text}\`: ${firstLine(message)}`,
  );
  return new ProblemError({
    code: telling?.code ?? 'M057_INDEX_E007',
    message: [`neither the registry nor a mirror could serve ${subject}`, ...lines].join('\n'),
    hint: telling?.hint ?? 'run `mochi pkg doctor` to check each of them',
  });
}

function missingBlob({ address }: Endpoint, file: string): ProblemError {
  return new ProblemError({
    code: 'M057_BLOB_E007',
    message: `the registry at \`${address.text}\` has no ${file}`,
    hint: 'check that this is the registry the lock was made with, or tell whoever runs it',
  });
}

function firstLine(message: string): string {
  return message.replace(/\n.*/s, '');
}
