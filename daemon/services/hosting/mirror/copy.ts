import * as v from 'valibot';
import { ProblemError } from '../../../../protocol/problem';
import { warn } from '../../../../protocol/progress';
import type { PackageName } from '../../../core/model/name';
import type { PublishedRelease } from '../../../core/model/release';
import type { Address } from '../../../io/registry/address';
import { digestOf, parseIndexFile } from '../../../io/registry/index-file';
import { blobPath, bundlePath, indexPath } from '../../../io/registry/layout';
import type { Validators } from '../../../io/registry/source';
import type { RegistrySources } from '../../../io/registry/sources';
import { forbiddenAsMissing } from '../../../io/registry/without-404';
import type { MirrorFolder, Upstream } from './mirror-folder';

const statePath = '.sync-state.json';
const optionalText = v.optional(v.string());
const stateSchema = v.object({
  version: v.literal(1),
  /** By upstream address. The digest ties the validators to the bytes in the mirror. */
  files: v.record(v.string(), v.object({ digest: v.string(), etag: optionalText, lastModified: optionalText })),
});
const advisorySchema = v.pipe(v.string(), v.parseJson(), v.object({ id: v.pipe(v.string(), v.regex(/^\w[\w.-]*$/)) }));

interface Fetched {
  readonly bytes: Buffer;
  readonly isChanged: boolean;
  /** Puts it into the mirror. */
  keep(): Promise<void>;
}

/** One run of copying from a registry into a mirror. What it has finished stays, so the next run goes on from there. */
export class MirrorCopy {
  readonly updated: PackageName[] = [];
  blobsCopied = 0;
  bytesCopied = 0;
  #known: Record<string, Validators & { digest: string }> = {};

  constructor(
    private readonly sources: RegistrySources,
    private readonly upstream: Upstream,
    private readonly mirror: MirrorFolder,
    private readonly dryRun: boolean,
  ) {}

  async loadState(): Promise<void> {
    this.#known = (await this.mirror.readRecord(statePath, stateSchema))?.files ?? {};
  }

  async saveState(): Promise<void> {
    if (!this.dryRun) await this.mirror.write(statePath, JSON.stringify({ version: 1, files: this.#known }));
  }

  /** The index file goes last, so that the mirror never offers a release before it has checked the tarball. */
  async copyPackage(name: PackageName, since: number | undefined): Promise<void> {
    const { address } = this.upstream;
    const path = indexPath(name);
    const index = await this.#fetch(address, path, path);
    if (!index)
      return warn(this.sources.task, { message: `\`${address.text}\` lists \`${name}\` but has no index of it` });
    for (const release of parseIndexFile(name, index.bytes, `${address.text}/${path}`).releases) {
      const { blake3, releasedAt = Number.POSITIVE_INFINITY } = release.published;
      if (blake3 !== '' && releasedAt >= (since ?? releasedAt)) await this.#copyRelease(name, release);
    }
    await index.keep();
    if (index.isChanged) this.updated.push(name);
  }

  /** Gives the steps that copy each advisory, and the one that then copies their index. */
  async advisorySteps(): Promise<{ each: (() => Promise<void>)[]; last: () => Promise<void> }> {
    const elsewhere = await this.sources.addressOf('advisories', this.upstream.address);
    const fetch = (path: string): Promise<Fetched | undefined> =>
      this.#fetch(elsewhere ?? this.upstream.address, elsewhere ? path : `advisories/${path}`, `advisories/${path}`);
    const index = await fetch('index.jsonl').catch((error: unknown) => void forbiddenAsMissing(error));
    const lines = (index?.bytes.toString().split('\n') ?? []).map((line) => v.safeParse(advisorySchema, line));
    const ids = new Set(lines.flatMap((line) => (line.success ? line.output.id : [])));
    return {
      each: [...ids].map((id) => async () => (await fetch(`by-id/${id}.yaml`))?.keep()),
      last: async () => index?.keep(),
    };
  }

  async #copyRelease(name: PackageName, { version, published }: PublishedRelease): Promise<void> {
    const { blake3, sha256, signer } = published;
    if (this.mirror.has(blobPath(blake3))) {
      const lacksBundle = signer !== undefined && !this.mirror.has(bundlePath(blake3));
      if (lacksBundle && !this.dryRun) await this.mirror.copyBundle(this.sources, this.upstream, blake3);
      return;
    }
    const label = `${name}@${version.text}`;
    const size = await this.mirror[this.dryRun ? 'checkBlob' : 'copyBlob'](this.sources, this.upstream, {
      label,
      blake3,
      sha256,
    });
    if (size === 'missing') {
      throw new ProblemError({
        code: 'M057_BLOB_E007',
        message: `\`${this.upstream.address.text}\` lists \`${label}\` but has no tarball of it`,
        hint: 'tell whoever runs that registry',
      });
    }
    this.blobsCopied++;
    this.bytesCopied += size;
  }

  async #fetch(from: Address, path: string, mirrorPath: string): Promise<Fetched | undefined> {
    const key = `${from.text}/${path}`;
    const held = await this.mirror.read(mirrorPath);
    const known = held && this.#known[key]?.digest === digestOf(held) ? this.#known[key] : undefined;
    const file = await this.sources.at(from).read(path, known);
    if (file === 'missing') return undefined;
    if (file === 'unchanged') return held && { bytes: held, isChanged: false, keep: async () => {} };
    const { bytes, etag, lastModified } = file;
    const isChanged = !held?.equals(bytes);
    const keep = async (): Promise<void> => {
      if (isChanged && !this.dryRun) await this.mirror.write(mirrorPath, bytes);
      if (etag || lastModified) this.#known[key] = { digest: digestOf(bytes), etag, lastModified };
    };
    return { bytes, isChanged, keep };
  }
}
