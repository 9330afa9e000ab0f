import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { type Extract, extract, type Header } from 'tar-stream';
import { ProblemError } from '../../../protocol/problem';
import { manifestFileName } from '../../core/manifest/manifest';
import { collectAfter } from '../platform/collect-buffers';
import { fileProblem } from '../platform/file-errors';
import { yieldToEventLoop } from '../platform/yield-to-event-loop';
import { enforceLimit, tarballLimits } from './limits';
import { readPlainTar } from './plain-tar';
import { PortablePaths } from './portable-paths';
import { decodeZstd, decodeZstdAtOnce, mostBytesAtOnce } from './zstd-decoder';

export interface TarballVisitor {
  /** Called once for each folder, before anything in it, whether or not the tarball lists it. */
  folder?(path: string): void;
  /** Must read the content to its end. */
  file(entry: TarballFile, content: AsyncIterable<Uint8Array>): Promise<void>;
  /** Where a visitor has this, it may be called in place of `file`, with a small file's whole content. */
  smallFile?(entry: Omit<TarballFile, 'header'>, content: Uint8Array): void;
}

export interface TarballFile {
  readonly path: string;
  readonly size: number;
  readonly isExecutable: boolean;
  readonly header: Header;
}

type EntryHeader = Pick<Header, 'name' | 'type' | 'mode' | 'size'>;

/** Walks a package's tarball, given as a path or as bytes. The visitor sees only portable paths inside the root, and nothing past a limit. */
export async function readTarball(
  signal: AbortSignal,
  tarball: string | Uint8Array,
  label: string,
  visitor: TarballVisitor,
): Promise<void> {
  const paths = new PortablePaths();
  let [entries, declaredBytes, hasManifest] = [0, 0, false];
  /** Gives nothing for a folder. */
  const check = (header: EntryHeader): Omit<TarballFile, 'header'> | undefined => {
    const knownFolders = paths.folders.length;
    const path = admit(header, paths, label);
    enforceLimit('entries', Math.max(++entries, paths.size), label);
    for (const folder of paths.folders.slice(knownFolders)) visitor.folder?.(folder);
    const { type, mode = 0, size = 0 } = header;
    declaredBytes += size;
    enforceLimit('unpackedBytes', declaredBytes, label);
    hasManifest ||= type === 'file' && path === manifestFileName;
    return type === 'file' ? { path, size, isExecutable: (mode & 0o111) !== 0 } : undefined;
  };
  let source: Uint8Array | number | undefined;
  try {
    source = typeof tarball === 'string' ? readOrOpen(tarball) : tarball;
    const whole = typeof source === 'number' ? undefined : await decodeZstdAtOnce(source, label);
    const plain = whole && visitor.smallFile && readPlainTar(whole);
    if (plain) {
      for (const entry of plain) {
        const file = check(entry);
        if (file) visitor.smallFile?.(file, entry.content);
        if (entries % 32 === 0) await yieldToEventLoop(signal);
      }
    } else {
      await streamEntries(signal, whole ? [whole] : decodeZstd(source, label), (header, content) => {
        const file = check(header);
        return file && visitor.file({ ...file, header }, content);
      });
    }
    if (!hasManifest) throw new Error(`it has no \`${manifestFileName}\` at its root`);
  } catch (error) {
    signal.throwIfAborted();
    throw asProblem(error, typeof tarball === 'string' ? tarball : label, label);
  } finally {
    if (typeof source === 'number') closeSync(source);
  }
}

/** `visit` gives nothing for an entry whose content it does not read. */
async function streamEntries(
  signal: AbortSignal,
  blocks: Iterable<Uint8Array>,
  visit: (header: Header, content: AsyncIterable<Uint8Array>) => Promise<void> | undefined,
): Promise<void> {
  const archive = extract();
  const feeding = feed(signal, blocks, archive).catch((error: Error) => archive.destroy(error));
  try {
    for await (const entry of archive) {
      await (visit(settled(entry.header), entry as AsyncIterable<Uint8Array>) ?? entry.resume());
      await yieldToEventLoop(signal);
    }
  } finally {
    archive.destroy();
    await feeding;
  }
}

async function feed(signal: AbortSignal, blocks: Iterable<Uint8Array>, archive: Extract): Promise<void> {
  let isClosed = false;
  let wake = (): void => {};
  archive.on('drain', () => wake());
  archive.on('close', () => {
    isClosed = true;
    wake();
  });
  for (const block of blocks) {
    if (block.length > 0 && !archive.write(block)) await new Promise<void>((resolve) => (wake = resolve));
    if (!Array.isArray(blocks)) collectAfter(block.length);
    await yieldToEventLoop(signal);
    if (isClosed) return;
  }
  archive.end(null);
}

function readOrOpen(path: string): Uint8Array | number {
  return statSync(path).size > mostBytesAtOnce ? openSync(path, 'r') : readFileSync(path);
}

/** Fixes what the library makes of a header, where other readers of tar make something else of it. */
function settled(header: Header): Header {
  const { name, type, size, pax } = header;
  // It passes on a size that it cannot read as `null`, and then waits for that many bytes for ever.
  if (!Number.isInteger(size)) throw new Error('invalid tar header');
  if (Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse.'))) throw new Error('it holds a sparse file');
  return type === 'file' && size === 0 && name.endsWith('/') ? { ...header, type: 'directory' } : header;
}

function admit({ name, type, mode = 0, size = 0 }: EntryHeader, paths: PortablePaths, label: string): string {
  const refusal = (fault: string): ProblemError =>
    new ProblemError({
      code: 'M057_BLOB_E003',
      message: `the tarball of \`${label}\` is not safe to unpack: \`${printable(name)}\` ${fault}`,
      hint: 'choose another version, and tell the maintainers of the package',
    });
  if (type !== 'file' && type !== 'directory') throw refusal(`is a ${kindOf(type)}, not a file or a folder`);
  if (type === 'file' && mode & 0o7000) throw refusal('has a setuid, setgid or sticky bit');
  if (size > tarballLimits.unpackedBytes.most) {
    throw new ProblemError({
      code: 'M057_BLOB_E004',
      message: `\`${printable(name)}\` in the tarball of \`${label}\` is over the limit of ${tarballLimits.unpackedBytes.wording}`,
      hint: 'choose another version, and tell the maintainers of the package',
    });
  }
  if (type === 'directory' && /^\.\/?$/.test(name)) return '.';
  const path = name.replace(/^\.\//, '').replace(/(?<=.)\/$/, '');
  const fault = paths.admit(path, type === 'file' ? 'file' : 'folder');
  if (fault) throw refusal(fault);
  return path;
}

function kindOf(type: Header['type']): string {
  return type === 'link' ? 'hard link' : (type?.replace('-', ' ') ?? 'special entry');
}

function printable(name: string): string {
  return name.slice(0, 300).replace(/\p{Cc}/gu, '?');
}

/** Neither library has an error class, so whatever is not ours or the system's is taken to be about the bytes. */
function asProblem(error: unknown, file: string, label: string): unknown {
  if (!(error instanceof Error) || error instanceof ProblemError) return error;
  if ('syscall' in error) return fileProblem(error, 'read', file);
  return new ProblemError(
    {
      code: 'M057_BLOB_E008',
      message: `the tarball of \`${label}\` is malformed: ${error.message.replace(/\. .*|\.$/, '').toLowerCase()}`,
      hint: 'a package is tar in zstd with `mochi.toml` at its root, as `mochi pkg pack` writes it',
    },
    { cause: error },
  );
}
