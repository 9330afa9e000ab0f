import { expect, test } from 'vitest';
import { compareTarballs, describeDifference } from '../../daemon/io/tarball/compare-tarballs';
import { manifestEntry, type RawEntry, rawTar, storedFrame } from '../install/archives';

const tarball = (entries: RawEntry[], blockSize?: number) =>
  storedFrame(rawTar([manifestEntry(), ...entries]), blockSize);
const [a, b] = [{ name: 'a', content: 'one' }, { name: 'b' }];

test.each([
  ['nothing', tarball([a, b]), []],
  ['a file', tarball([a]), ['`b`: presence is present against absent']],
  ['a mode', tarball([a, { ...b, mode: 0o755 }]), ['`b`: mode is 644 against 755']],
  ['content', tarball([{ ...a, content: 'two' }, b]), [expect.stringMatching(/^`a`: content is sha256 /)]],
  ['order', tarball([b, a]), ['`a`: order is 2 against 3']],
  ['compression', tarball([a, b], 1024), ['compression is 3593 bytes against 3602 bytes']],
])('tarballs that differ in %s', async (_what, other, expected) => {
  const differences = await compareTarballs(new AbortController().signal, tarball([a, b]), other);
  expect(differences.map(describeDifference)).toEqual(expected);
});
