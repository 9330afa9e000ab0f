import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rmdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { buffer } from 'node:stream/consumers';
import pLimit from 'p-limit';
import type { importRegistryMethod, TransferReport } from '../../../protocol/hosting/import-export';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import type { PackageName } from '../../core/model/name';
import { absolutePath } from '../../core/model/path';
import { fileProblem } from '../../io/platform/file-errors';
import { digestsOf } from '../../io/platform/hashing';
import { refuseUnwritable } from '../../io/platform/writable-home';
import { blobPath, bundlePath, indexPath } from '../../io/registry/layout';
import type { Context } from '../../project/context';
import type { NamedIndexFile } from './storage/archive';
import type { Backend } from './storage/backend';
import { addStaticHostFiles } from './storage/folder/static-host-files';
import { openClusterBackend, openFolderBackend } from './storage/open-backend';
import type { StoredFile } from './storage/storage';
import { linesIn } from './storage/writes';

type Params = CheckedParamsOf<typeof importRegistryMethod>;

const packagesAtOnce = 200;
const filesAtOnce = 8;
const patienceMs = 120_000;

export async function importRegistry(context: Context, params: Params): Promise<TransferReport> {
  const folder = await openFolderBackend(context, absolutePath(context.cwd, params.folder));
  const cluster = await openClusterBackend(context, params, patienceMs);
  return new Transfer(context, folder, cluster).run();
}

export async function exportRegistry(context: Context, params: Params): Promise<TransferReport> {
  const place = absolutePath(context.cwd, params.folder);
  if (context.dryRun) refuseUnwritable(absolutePath(place, 'blobs'));
  // A dry run makes no folder, and compares with an empty one instead.
  const standIn = context.dryRun && !existsSync(place) ? await mkdtemp(absolutePath(tmpdir(), 'mochi-')) : undefined;
  try {
    await mkdir(standIn ?? place, { recursive: true }).catch((error: unknown) => {
      throw fileProblem(error, 'write', place);
    });
    const folder = { ...(await openFolderBackend(context, absolutePath(standIn ?? place))), place };
    const report = await new Transfer(context, await openClusterBackend(context, params, patienceMs), folder).run();
    if (!context.dryRun) await addStaticHostFiles(place);
    return report;
  } finally {
    if (standIn) await rmdir(standIn);
  }
}

/**
 * Brings a target up to its source. What is there already is skipped, so a copy that was cut short goes on where
 * it stopped. Each index file follows its tarballs, so the target can be served at any moment.
 */
class Transfer {
  readonly #copied = { packagesCopied: 0, filesCopied: 0, bytesCopied: 0 };
  readonly #inTurn = pLimit(filesAtOnce);

  constructor(
    private readonly context: Context,
    private readonly source: Backend,
    private readonly target: Backend,
  ) {}

  async run(): Promise<TransferReport> {
    const { context, source, target } = this;
    try {
      // The feed is read first and written last, so that it never tells of what is not there.
      const [feed, targetFeed] = [await bytesOf(source.storage.feed()), await bytesOf(target.archive.storedFeed())];
      const names = await source.storage.names();
      const isAhead = !feed.subarray(0, targetFeed.length).equals(targetFeed);
      if (isAhead && names.length > 0) throw this.#diverged('publishes or yanks in its feed');
      // Before the packages, so that none of them is ever without its owner.
      if (!context.dryRun) await this.#copyRecords();
      for (let done = 0; done < names.length; done += packagesAtOnce) {
        context.report({ kind: 'work', title: 'Copying packages', done, total: names.length });
        await this.#copyPackages(names.slice(done, done + packagesAtOnce));
      }
      // By name, `by-id` comes before the index that lists it.
      const loose = (await source.archive.looseFiles()).sort();
      for (const path of loose) await this.#copyLooseFile(path);
      if (!isAhead && !context.dryRun)
        await target.archive.extendFeed(targetFeed.length, feed.subarray(targetFeed.length));
      return { from: source.place, to: target.place, dryRun: context.dryRun, packages: names.length, ...this.#copied };
    } finally {
      this.#inTurn.clearQueue();
      await Promise.all([source.close(), target.close()]);
    }
  }

  async #copyRecords(): Promise<void> {
    const { ownership, spentTokens } = await this.source.archive.records();
    const present = new Map((await this.target.archive.records()).ownership.map(({ key, record }) => [key, record]));
    for (const { key, record } of ownership) {
      this.context.signal.throwIfAborted();
      if (present.get(key) !== record) await this.target.writes.changeOwnership(key, () => record);
    }
    for (const { id, keepUntil } of spentTokens) await this.target.writes.spendToken(id, keepUntil);
    for (const token of await this.source.tokens.all()) await this.target.tokens.save(token);
  }

  async #copyPackages(names: readonly PackageName[]): Promise<void> {
    const files = (await Promise.all(names.map((name) => this.#prepare(name)))).flat();
    if (files.length > 0 && !this.context.dryRun) await this.target.archive.putIndexes(files);
    this.#copied.packagesCopied += files.length;
  }

  /** Copies a package's tarballs, and gives the index file that is then still to be written. */
  async #prepare(name: PackageName): Promise<NamedIndexFile[]> {
    const [file, present] = [await this.source.storage.indexFile(name), await this.target.storage.indexFile(name)];
    if (!file || file.digest === present?.digest) return [];
    const lines = linesIn(name, file.bytes, `${this.source.place}/${indexPath(name)}`);
    const hashes = new Map(lines.map(({ v, b3 }) => [v, b3]));
    const presentLines = present ? linesIn(name, present.bytes, `${this.target.place}/${indexPath(name)}`) : [];
    const own = presentLines.find(({ v, b3 }) => hashes.get(v) !== b3);
    if (own) throw this.#diverged(`a \`${name}@${own.v}\``);
    const versionOfTarball = new Map(lines.map(({ v, b3 }) => [b3, v]));
    await this.#inTurn.map(versionOfTarball, ([blake3, version]) => this.#copyRelease(`${name}@${version}`, blake3));
    return [{ ...file, name, replaces: present?.digest }];
  }

  async #copyRelease(release: string, blake3: string): Promise<void> {
    this.context.signal.throwIfAborted();
    const present = await this.target.storage.file(blobPath(blake3));
    if (present) return present.close();
    const tarball = await this.source.storage.file(blobPath(blake3));
    const bytes = await bytesOf(tarball);
    if (!tarball || (await digestsOf(bytes)).blake3 !== blake3) {
      throw new ProblemError({
        code: tarball ? 'M057_BLOB_E001' : 'M057_BLOB_E007',
        message: `the tarball of \`${release}\` is ${tarball ? 'damaged' : 'missing'} in \`${this.source.place}\``,
        hint: `restore \`${blobPath(blake3)}\`, then run the command again`,
      });
    }
    // The bundle goes first, so that a tarball which is there stands for both.
    const bundle = await this.source.storage.file(bundlePath(blake3));
    if (bundle) await this.#put(bundlePath(blake3), await bytesOf(bundle), bundle.modifiedAt);
    await this.#put(blobPath(blake3), bytes, tarball.modifiedAt);
  }

  async #copyLooseFile(path: string): Promise<void> {
    const file = await this.source.storage.file(path);
    if (!file) return;
    const [bytes, present] = [await bytesOf(file), await this.target.storage.file(path)];
    if (!present || !bytes.equals(await bytesOf(present))) await this.#put(path, bytes, file.modifiedAt);
  }

  async #put(path: string, bytes: Buffer, modifiedAt: Date): Promise<void> {
    if (!this.context.dryRun) await this.target.archive.putFile(path, bytes, modifiedAt);
    this.#copied.filesCopied++;
    this.#copied.bytesCopied += bytes.length;
  }

  #diverged(what: string): ProblemError {
    return new ProblemError({
      code: 'M057_SERVE_E003',
      message: `\`${this.target.place}\` has ${what} that \`${this.source.place}\` lacks`,
      hint: 'copy in the other direction, or into an empty target',
    });
  }
}

async function bytesOf(found: StoredFile | undefined | Promise<StoredFile | undefined>): Promise<Buffer> {
  const file = await found;
  return file ? buffer(file.stream()) : Buffer.alloc(0);
}
