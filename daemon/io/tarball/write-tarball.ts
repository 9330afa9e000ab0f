import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { pack } from 'tar-stream';
import { fileProblem } from '../platform/file-errors';
import { enforceLimit } from './limits';
import { type PackageFile, unpackable } from './package-files';
import { PortablePaths } from './portable-paths';

export interface TarballPlan {
  readonly label: string;
  readonly root: string;
  readonly files: readonly PackageFile[];
  /** Text to put in that is not on disk, by path. */
  readonly generated: ReadonlyMap<string, string>;
  /** Of every entry. */
  readonly time: Date;
}

export interface Tarball {
  readonly bytes: Uint8Array;
  /** In the order in which they are packed. */
  readonly files: readonly { readonly path: string; readonly size: number }[];
}

/** The bytes depend on paths, contents, executable bits and the plan's time, and on nothing else of the machine. */
export async function buildTarball(signal: AbortSignal, plan: TarballPlan): Promise<Tarball> {
  const members = membersOf(plan);
  const archive = pack();
  const files: Tarball['files'][number][] = [];
  for (const { name, path, isExecutable } of members) {
    signal.throwIfAborted();
    const text = plan.generated.get(path);
    const content = withUnixLineEnds(name, text === undefined ? await read(join(plan.root, path)) : Buffer.from(text));
    files.push({ path: name, size: content.length });
    archive.entry({ name, type: 'file', mode: isExecutable ? 0o755 : 0o644, mtime: plan.time }, content);
  }
  archive.finalize();
  const chunks: Uint8Array[] = [];
  for await (const chunk of archive) chunks.push(chunk as Uint8Array);
  const tar = Buffer.concat(chunks);
  enforceLimit('unpackedBytes', tar.length, plan.label);

  const bytes = await compress(signal, tar);
  enforceLimit('packedBytes', bytes.length, plan.label);
  return { bytes, files };
}

/** In byte order of their composed names, since macOS may spell an accent another way than Linux does. */
function membersOf({ label, files, generated }: TarballPlan): (PackageFile & { name: string })[] {
  const texts = [...generated].map(([path, text]) => ({ path, size: Buffer.byteLength(text), isExecutable: false }));
  const members = [...files, ...texts]
    .map((file) => ({ ...file, name: file.path.normalize() }))
    .sort((a, b) => Buffer.compare(Buffer.from(a.name), Buffer.from(b.name)));
  const paths = new PortablePaths();
  let bytes = 0;
  for (const { name, size } of members) {
    const fault = paths.admit(name, 'file');
    if (fault) throw unpackable(name, fault);
    bytes += size;
  }
  enforceLimit('entries', paths.size, label);
  enforceLimit('unpackedBytes', bytes, label);
  return members;
}

const textFile = /\.(mochi|toml|lock|md|txt|json|ya?ml)$|(^|\/)(README|LICEN[CS]E|CHANGELOG)[^./]*$/i;

/** Git may check text out with CRLF, which must not change a tarball's hash. A NUL shows that it is UTF-16 or binary. */
function withUnixLineEnds(path: string, content: Buffer): Buffer {
  if (!textFile.test(path) || !content.includes('\r\n') || content.includes(0)) return content;
  return Buffer.from(content.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
}

async function read(file: string): Promise<Buffer> {
  try {
    return await readFile(file);
  } catch (error) {
    throw fileProblem(error, 'read', file);
  }
}

async function compress(signal: AbortSignal, tar: Uint8Array): Promise<Uint8Array> {
  const worker = new Worker(join(__dirname, 'encoder.worker.js'), { workerData: tar });
  try {
    const [packed] = await once(worker, 'message', { signal });
    return packed as Uint8Array;
  } finally {
    await worker.terminate();
  }
}
