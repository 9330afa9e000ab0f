import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import * as v from 'valibot';
import { ProblemError } from '../../../../protocol/problem';
import { tryParseJson } from '../../../core/model/json';
import { type AbsolutePath, absolutePath } from '../../../core/model/path';
import { writeAtomically } from '../../../io/platform/atomic-write';
import { collectAfter } from '../../../io/platform/collect-buffers';
import { fileProblem, isMissing } from '../../../io/platform/file-errors';
import { DualHasher } from '../../../io/platform/hashing';
import { renamePatiently } from '../../../io/platform/rename';
import { removeLeftovers, temporaryBeside } from '../../../io/platform/temporary-files';
import { blobPath, bundlePath } from '../../../io/registry/layout';
import type { Endpoint } from '../../../io/registry/settings';
import type { RegistrySources } from '../../../io/registry/sources';
import { enforceLimit } from '../../../io/tarball/limits';

export type Upstream = Pick<Endpoint, 'address' | 'blobs'>;

const lastSyncPath = '.last-sync.json';
const lastSyncSchema = v.looseObject({ upstream: v.string(), finished_at: v.string() });

export type LastSync = v.InferOutput<typeof lastSyncSchema>;

/** A mirror's files. Each appears whole or not at all, so it can be served while it is synced. */
export class MirrorFolder {
  constructor(readonly root: AbsolutePath) {}

  has(path: string): boolean {
    return existsSync(absolutePath(this.root, path));
  }

  async read(path: string): Promise<Buffer | undefined> {
    const file = absolutePath(this.root, path);
    try {
      return await readFile(file);
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw fileProblem(error, 'read', file);
    }
  }

  /** For the mirror's own records, which count as absent when they are damaged. */
  async readRecord<Schema extends v.GenericSchema>(
    path: string,
    schema: Schema,
  ): Promise<v.InferOutput<Schema> | undefined> {
    return tryParseJson(await this.read(path), schema);
  }

  write(path: string, content: string | Uint8Array): Promise<void> {
    return writeAtomically({ path: absolutePath(this.root, path), content });
  }

  lastSync(): Promise<LastSync | undefined> {
    return this.readRecord(lastSyncPath, lastSyncSchema);
  }

  recordSync(sync: LastSync): Promise<void> {
    return this.write(lastSyncPath, `${JSON.stringify({ version: 1, ...sync }, null, 2)}\n`);
  }

  /** Copies a tarball once its hashes are right, and gives its size. Its bundle goes first, so that it is never without. */
  async copyBlob(sources: RegistrySources, from: Upstream, wanted: WantedBlob): Promise<number | 'missing'> {
    await this.copyBundle(sources, from, wanted.blake3);
    const copy = await sources.streamBlob(from, wanted.blake3, (bytes, leastSize) => {
      enforceLimit('packedBytes', leastSize, wanted.label);
      return this.#receive(blobPath(wanted.blake3), bytes, sources.task.signal, {
        ...wanted,
        servedBy: from.address.text,
      });
    });
    return copy === 'missing' ? copy : copy.result;
  }

  /** For a dry run: reads the tarball and checks its hashes, as `copyBlob` does. */
  async checkBlob(sources: RegistrySources, from: Upstream, wanted: WantedBlob): Promise<number | 'missing'> {
    const checked = await sources.streamBlob(from, wanted.blake3, async (bytes) => {
      const hasher = await DualHasher.start();
      let size = 0;
      for await (const chunk of measured(bytes, hasher, wanted.label)) size += chunk.length;
      refuseWrongBytes(hasher, { ...wanted, servedBy: from.address.text });
      return size;
    });
    return checked === 'missing' ? checked : checked.result;
  }

  async copyBundle(sources: RegistrySources, from: Upstream, blake3: string): Promise<void> {
    const receive = (bytes: Readable): Promise<number> => this.#receive(bundlePath(blake3), bytes, sources.task.signal);
    await sources.streamBlob(from, blake3, receive, '.sigstore').catch((error: unknown) => {
      // Most releases have no bundle, and object stores answer 403 for a file that is not there.
      if (!(error instanceof ProblemError && error.problem.code === 'M057_NET_E002')) throw error;
    });
  }

  async #receive(
    path: string,
    bytes: Readable,
    signal: AbortSignal,
    wanted?: WantedBlob & { servedBy: string },
  ): Promise<number> {
    const target = absolutePath(this.root, path);
    const temporary = temporaryBeside(target);
    const hasher = await DualHasher.start();
    try {
      await mkdir(dirname(target), { recursive: true });
      await removeLeftovers(target);
      const file = createWriteStream(temporary, { flags: 'wx', flush: true });
      await pipeline(measured(bytes, hasher, wanted?.label ?? path), file, { signal });
      if (wanted) refuseWrongBytes(hasher, wanted);
      renamePatiently(temporary, target);
      return file.bytesWritten;
    } catch (error) {
      await rm(temporary, { force: true }).catch(() => {});
      throw fileProblem(error, 'write', target);
    }
  }
}

export interface WantedBlob {
  /** `name@version` where it is known. */
  readonly label: string;
  readonly blake3: string;
  readonly sha256?: string;
}

function wrongBytes({ label, servedBy }: WantedBlob & { servedBy: string }): ProblemError {
  return new ProblemError({
    code: 'M057_BLOB_E001',
    message: `the tarball of \`${label}\` from \`${servedBy}\` does not match its hash`,
    hint: 'it was not copied; tell whoever runs that registry',
  });
}

async function* measured(bytes: Readable, hasher: DualHasher, label: string): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of bytes as AsyncIterable<Buffer>) {
    size += chunk.length;
    enforceLimit('packedBytes', size, label);
    hasher.update(chunk);
    collectAfter(chunk.length);
    yield chunk;
  }
}

function refuseWrongBytes(hasher: DualHasher, wanted: WantedBlob & { servedBy: string }): void {
  const { blake3, sha256 } = hasher.finish();
  if (wanted.blake3 !== blake3 || (wanted.sha256 ?? sha256) !== sha256) throw wrongBytes(wanted);
}
