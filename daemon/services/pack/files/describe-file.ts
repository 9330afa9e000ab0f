import { lstatSync, realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { type AbsolutePath, absolutePath, isWithin, portableRelative } from '../../../core/model/path';
import { errorCode, fileProblem } from '../../../io/platform/file-errors';
import { readingIfPresent, statIfPresent } from '../../../io/platform/files';
import { type PackageFile, unpackable } from '../../../io/tarball/package-files';
import { neverPacked, secrets } from './unwanted';

const sharedDocument = /^(README|LICEN[CS]E|CHANGELOG|COPYING|NOTICE)/i;

/** A link stands for the file that it leads to. `top` is the repository or workspace that such a file may be in. */
export function describeFile(root: AbsolutePath, top: AbsolutePath, path: string): PackageFile {
  const file = absolutePath(root, path);
  const own = readingIfPresent(file, () => lstatSync(file));
  const status = own?.isSymbolicLink() ? statIfPresent(linkTarget(file, top, path)) : own;
  if (status?.isFile()) return { path, size: status.size, isExecutable: (status.mode & 0o100) !== 0 };
  throw unpackable(
    path,
    own?.isSymbolicLink() && status?.isDirectory() ? 'is a link to a folder' : 'is not a plain file',
  );
}

/** A link in a pull request must not publish a file of the machine that packs it. */
function linkTarget(link: AbsolutePath, top: AbsolutePath, path: string): AbsolutePath {
  let target: AbsolutePath;
  try {
    target = absolutePath(realpathSync(link));
  } catch (error) {
    const leadsNowhere = ['ENOENT', 'ENOTDIR', 'ELOOP'].includes(errorCode(error) ?? '');
    throw leadsNowhere ? unpackable(path, 'is a link that leads nowhere') : fileProblem(error, 'read', link);
  }
  const realTop = absolutePath(realpathSync(top));
  if (!isWithin(realTop, target)) {
    if ([link, target].every((each) => sharedDocument.test(basename(each)))) return target;
    throw unpackable(path, `is a link to \`${target}\`, outside its workspace and repository`);
  }
  const names = portableRelative(realTop, target).split('/');
  if (names.some((name) => name !== '.' && (neverPacked.has(name) || secrets.ignores(name)))) {
    throw unpackable(path, `is a link to \`${target}\`, which looks like a secret`);
  }
  return target;
}
