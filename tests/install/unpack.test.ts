import { closeSync, mkdtempSync, openSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, win32 } from 'node:path';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { extract } from 'tar-stream';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { exactDigest, scanTree } from '../../daemon/io/store/tree';
import { readPlainTar } from '../../daemon/io/tarball/plain-tar';
import { PortablePaths } from '../../daemon/io/tarball/portable-paths';
import { unpack } from '../../daemon/io/tarball/unpack';
import { decodeZstd } from '../../daemon/io/tarball/zstd-decoder';
import { ProblemError } from '../../protocol/problem';
import { Folder } from '../support/folder';
import { zstd } from '../support/folder-registry';
import {
  blockHeader,
  frameHeader,
  manifestEntry,
  type RawEntry,
  rawEntry,
  rawTar,
  rawTarball,
  storedFrame,
} from './archives';

const scratch = mkdtempSync(join(tmpdir(), 'mochi-test-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
const never = new AbortController().signal;

async function unpacked(tarball: Uint8Array, signal = never) {
  const folder = new Folder(mkdtempSync(join(scratch, 'case-')));
  folder.write({ tarball });
  try {
    const tree = await unpack(signal, folder.path('tarball'), 'left@1.0.0', folder.path('out'));
    return { tree, out: new Folder(folder.path('out')) };
  } finally {
    expect(readdirSync(folder.dir).sort()).toEqual(['out', 'tarball']);
  }
}

async function refusal(tarball: Uint8Array | Promise<Uint8Array>) {
  const error = await unpacked(await tarball).then(
    () => 'it was unpacked',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ProblemError);
  return `${error.problem.code} ${error.message}`;
}

describe('a sound tarball', () => {
  test('gives read-only files, with the executable bit kept', async () => {
    const { out, tree } = await unpacked(
      await rawTarball(
        { name: './', type: '5' },
        { name: './bin/run', content: 'same', mode: 0o775 },
        { name: 'bin/plain', content: 'same', mode: 0o666 },
        { name: 'bin/', type: '5', mode: 0o2700 },
        { name: 'empty/', type: '5' },
        { name: 'old-style/' },
        { name: 'notes..txt' },
      ),
    );
    expect(out.list()).toEqual(['bin/plain', 'bin/run', 'mochi.toml', 'notes..txt']);
    expect(tree.folders).toEqual(['bin', 'empty', 'old-style']);
    const ownerBits = (path: string) => statSync(out.path(path)).mode & 0o722;
    expect([ownerBits('bin/run'), ownerBits('bin/plain')]).toEqual([
      process.platform === 'win32' ? 0o400 : 0o500,
      0o400,
    ]);
    expect(exactDigest(await scanTree(never, out.dir))).toBe(exactDigest(tree));
  });

  test.each(['pax', 'gnu'] as const)('keeps long %s names whole, however small its blocks are', async (long) => {
    const names = [100, 101, 240].map((length) => 'src/'.padEnd(length, 'n')).concat('é'.repeat(90));
    const tar = rawTar([manifestEntry(), ...names.map((name) => ({ name, long, content: name }))]);
    for (const blockSize of [1, 7, 513]) {
      const { out } = await unpacked(storedFrame(tar, blockSize));
      expect(names.map((name) => out.read(name))).toEqual(names);
    }
  });

  test('may come in several frames, with skippable ones between', async () => {
    const skippable = Buffer.from([0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9]);
    const text = fc.string({ unit: fc.constantFrom('a', 'mochi ', '\n'), maxLength: 3000, size: 'max' });
    const property = fc.asyncProperty(text, fc.nat(40), fc.nat(), async (piece, times, seed) => {
      const content = piece.repeat(times);
      const tar = rawTar([manifestEntry(), { name: 'data', content }]);
      const cut = 1 + (seed % (tar.length - 1));
      const frames = [await zstd(tar.subarray(0, cut)), skippable, await zstd(tar.subarray(cut))];
      expect((await unpacked(Buffer.concat(frames))).out.read('data')).toBe(content);
    });
    await fc.assert(property, { seed: 57, numRuns: 30 });
  });

  test('may end in a frame checksum', async () => {
    const frame = storedFrame(rawTar([manifestEntry()]));
    frame[4] = 0x04;
    expect((await unpacked(Buffer.concat([frame, Buffer.alloc(4)]))).out.list()).toEqual(['mochi.toml']);
  });
});

test.each<[RawEntry[], string]>([
  [[{ name: '../escape' }], 'leads out of its folder'],
  [[{ name: 'src/../../escape', long: 'pax' }], 'leads out of its folder'],
  [[{ name: '/escape' }], 'is an absolute path'],
  [[{ name: 'C:escape' }], 'is an absolute path'],
  [[{ name: '..\\escape' }], 'holds a character that Windows reserves'],
  [[{ name: 'file:stream' }], 'holds a character that Windows reserves'],
  [[{ name: 'src/Aux.mochi' }], 'is the name of a device on Windows'],
  [[{ name: 'mochi.toml. ' }], 'which Windows drops'],
  [[{ name: '.GIT/config' }], 'would be taken for a git repository'],
  [[{ name: 'bell\x07' }], '`bell?` holds a control character'],
  [[{ name: 'n'.repeat(256), long: 'pax' }], 'longer than 255 bytes'],
  [[{ name: 'link', type: '2', link: 'mochi.toml' }], 'is a symlink'],
  [[{ name: 'link', type: '1', link: 'mochi.toml' }], 'is a hard link'],
  [[{ name: 'device', type: '3' }], 'is a character device'],
  [[{ name: 'pipe', type: '6' }], 'is a fifo'],
  [[{ name: 'sparse', type: 'S' }], 'is a special entry'],
  [[{ name: 'tool', mode: 0o4755 }], 'setuid'],
  [[{ name: 'mochi.toml' }], 'appears twice'],
  [[{ name: 'mochi.toml/inner' }], 'both a file and a folder'],
  [[{ name: 'Readme.md' }, { name: 'README.md' }], '`README.md` clashes with `Readme.md`'],
  [[{ name: 'Src/a' }, { name: 'src/b' }], '`src/b` clashes with `Src`'],
  [[{ name: 'caf\u00e9' }, { name: 'cafe\u0301' }], 'clashes with'],
])('%j is refused', async (entries, fault) => {
  const message = await refusal(rawTarball(...entries));
  expect(message).toMatch(/^M057_BLOB_E003 the tarball of `left@1.0.0`/);
  expect(message).toContain(fault);
});

test('an archive that is read in place gives what the tar library gives', async () => {
  const byte = fc.constantFrom(0, 0x20, 0x2f, 0x30, 0x35, 0x37, 0x38, 0x80);
  const entry = fc.record({
    name: fc.constantFrom('a', 'b/', 'b/c', './d', 'n'.repeat(99), 'é'),
    type: fc.constantFrom('0', '0', '5'),
    mode: fc.constantFrom(0o644, 0o755, 0o4755),
    content: fc.constantFrom('', 'e', 'f'.repeat(512), 'g'.repeat(700)),
    // The name, mode, size, type, magic and prefix.
    patch: fc.option(
      fc.tuple(
        fc.constantFrom(1, 100, 106, 133, 135, 156, 262, 345),
        byte.map((value) => Buffer.of(value)),
      ),
      {
        nil: undefined,
        freq: 2,
      },
    ),
  });
  let readInPlace = 0;
  const property = fc.asyncProperty(fc.array(entry, { maxLength: 3 }), async (entries) => {
    const tar = rawTar(entries);
    const plain = readPlainTar(tar);
    if (!plain) return;
    readInPlace += plain.length;
    const streamed = [];
    for await (const each of extract().end(tar)) {
      const { name, type, mode, size } = each.header;
      streamed.push({ name, type, mode, size, content: await buffer(each) });
    }
    expect(plain).toEqual(streamed);
  });
  await fc.assert(property, { seed: 57, numRuns: 600 });
  expect(readInPlace).toBeGreaterThan(50);
});

test('an admitted path is below the root on every system', () => {
  const pieces = fc.constantFrom('a', 'B', '.', '..', '/', '\\', ':', ' ', 'C:', 'nul');
  let admitted = 0;
  const property = fc.property(fc.string({ unit: pieces, maxLength: 5 }), (path) => {
    if (new PortablePaths().admit(path, 'file') !== undefined) return;
    admitted++;
    expect(posix.resolve('/root', path)).toBe(`/root/${path}`);
    expect(win32.resolve('D:\\root', path)).toBe(`D:\\root\\${path.replaceAll('/', '\\')}`);
  });
  fc.assert(property, { seed: 57, numRuns: 2000 });
  expect(admitted).toBeGreaterThan(50);
});

describe('past a limit', () => {
  test('a window is refused before it is allocated', async () => {
    const claimsOneGibibyte = storedFrame(rawTar([manifestEntry()]), 512, 0xa0);
    const singleSegment = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0xe0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0]);
    const secondFrame = Buffer.concat([storedFrame(Buffer.alloc(512)), claimsOneGibibyte]);
    for (const tarball of [claimsOneGibibyte, singleSegment, secondFrame]) {
      expect(await refusal(tarball)).toMatch(/E005 .* 8 MiB for the zstd window/);
    }
  });

  test('sizes are refused as soon as they are declared', async () => {
    expect(await refusal(rawTarball({ name: 'huge', size: 2 ** 31 }))).toMatch(/E004 `huge` .* 1 GiB unpacked/);
    const sum = rawTarball({ name: 'small', content: 'x'.repeat(2000) }, { name: 'large', size: 2 ** 30 - 1000 });
    expect(await refusal(sum)).toMatch(/E005 .* 1 GiB unpacked/);
  });

  test('output is refused even where no entry accounts for it', async () => {
    const zeros = Buffer.concat([blockHeader('run', 128 * 1024, false), Buffer.alloc(1)]);
    const folder = new Folder(mkdtempSync(join(scratch, 'case-')));
    folder.write({ bomb: Buffer.concat([frameHeader(), ...Array(8200).fill(zeros)]) });
    const descriptor = openSync(folder.path('bomb'), 'r');
    onTestFinished(() => closeSync(descriptor));
    expect(() => {
      for (const _block of decodeZstd(descriptor, 'bomb'));
    }).toThrow('1 GiB unpacked');
  });

  test('so are a size that a frame declares, and more blocks than any encoder would write', async () => {
    const declares2GiB = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0x80, 0x38, 0, 0, 0, 0x80]);
    expect(await refusal(declares2GiB)).toMatch(/E005 .* 1 GiB unpacked/);
    const emptyBlocks = Buffer.concat([frameHeader(0x68), Buffer.alloc(3 * 100_000), blockHeader('raw', 0, true)]);
    expect(await refusal(emptyBlocks)).toMatch(/E005 .* 100,000 zstd blocks/);
  });

  test('entries are refused', async () => {
    const folders = Buffer.alloc(512 * 100_001, rawEntry({ name: 'again/', type: '5' }));
    expect(await refusal(zstd(folders))).toMatch(/E005 .* 100,000 entries/);
  });
});

describe('a malformed tarball', () => {
  test('says what is wrong', async () => {
    expect(await refusal(Buffer.from('<html>Not found</html>'))).toMatch(/E008 .* it is not zstd data/);
    expect(await refusal(Buffer.alloc(0))).toMatch(/E008 .* it ends too early/);
    expect(await refusal(zstd(Buffer.alloc(600, 'x')))).toMatch(/E008 .* invalid tar header$/);
    expect(await refusal(zstd(rawTar([{ name: 'left/mochi.toml' }])))).toMatch(/E008 .* no `mochi.toml` at its root/);
    expect(await refusal(rawTarball({ name: 'cut', size: 5000 }))).toMatch(/E008 .* unexpected end of data/);
    const unreadableSize = rawTarball({ name: 'odd', patch: [124, Buffer.from([0x81])] });
    expect(await refusal(unreadableSize)).toMatch(/E008 .* invalid tar header$/);
    const sparse = rawTarball({ name: 'pax', type: 'x', content: '22 GNU.sparse.major=1\n' }, { name: 'holes' });
    expect(await refusal(sparse)).toMatch(/E008 .* a sparse file/);
  });

  test('cannot keep the decoder busy', async () => {
    // No literals, then 98,047 sequences that all have the longest literal run and match.
    const block = Buffer.from([0, 0xff, 0xff, 0xff, 0x54, 35, 1, 52, 0xff, 0xff, 0xff, 0xff]);
    const tarball = Buffer.concat([frameHeader(), blockHeader('compressed', block.length, true), block]);
    expect(await refusal(tarball)).toMatch(/E008 .* takes too long to decode/);
  });

  test('is a problem and never a crash, wherever it is cut or changed', async () => {
    const sound = await rawTarball({ name: 'src/main.mochi', content: 'print("mochi")\n'.repeat(50) });
    const place = fc.nat(sound.length - 1);
    const property = fc.asyncProperty(place, fc.integer({ min: 1, max: 255 }), async (at, flip) => {
      expect(await refusal(sound.subarray(0, at))).toMatch(/^M057_BLOB_E008/);
      const changed = sound.map((byte, index) => (index === at ? byte ^ flip : byte));
      await unpacked(changed).catch((error) => expect(error).toBeInstanceOf(ProblemError));
    });
    await fc.assert(property, { seed: 57, numRuns: 100 });
  });

  test('is a problem and never a hang, whatever stands in a header whose checksum fits', async () => {
    const byte = fc.constantFrom(0, 0x20, 0x2d, 0x2f, 0x31, 0x37, 0x39, 0x80, 0x81, 0xff);
    const field = fc.array(byte, { minLength: 1, maxLength: 12 }).map((bytes) => Buffer.from(bytes));
    const entry = fc.record({
      name: fc.constantFrom('a', 'b', 'c/'),
      type: fc.constantFrom('0', '5', 'x', 'g', 'L', 'K'),
      content: fc.constantFrom('', 'd', '10 path=e\n', '11 size=-1\n', '11 size=99\n', '-4 path=f\n'),
      // The name, mode, size and time.
      patch: fc.option(fc.tuple(fc.constantFrom(0, 100, 124, 124, 136), field), { nil: undefined, freq: 2 }),
    });
    const property = fc.asyncProperty(fc.array(entry, { maxLength: 3 }), async (entries) => {
      const tarball = storedFrame(rawTar([...entries, manifestEntry()]), 700);
      await unpacked(tarball).catch((error) => expect(error.problem.code).toMatch(/^M057_BLOB_/));
    });
    await fc.assert(property, { seed: 57, numRuns: 300 });
  });
});

test('unpacking gives way to other work, and stops when cancelled', async () => {
  const entries = Array.from({ length: 5000 }, (_, index) => ({ name: `file-${index}` }));
  const tarball = await rawTarball(...entries);
  const controller = new AbortController();
  setImmediate(() => controller.abort(new Error('cancelled')));
  await expect(unpacked(tarball, controller.signal)).rejects.toThrow('cancelled');
});
