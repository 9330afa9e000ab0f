// Preloaded into a command to give it a disk that this machine does not have. DISK_FAULT is `<fault>:<part of a path>`.

const fs = require('node:fs');

const [fault, pathPart] = process.env.DISK_FAULT.split(':');
const failure = (code) => Object.assign(new Error(code), { code, syscall: 'write' });
const { COPYFILE_FICLONE_FORCE } = fs.constants;

function intercept(object, name, replacement) {
  const real = object[name];
  object[name] = (path, ...rest) =>
    String(path).includes(pathPart) ? replacement(real, path, ...rest) : real(path, ...rest);
}

function failWith(code) {
  return (real, path, flags, ...rest) => {
    if (!String(flags).startsWith('w')) return real(path, flags, ...rest);
    if (code === 'crash') process.kill(process.pid, 'SIGKILL');
    throw failure(code);
  };
}

if (fault === 'full' || fault === 'crash') {
  intercept(fs, 'openSync', failWith(fault === 'full' ? 'ENOSPC' : fault));
  intercept(fs.promises, 'open', failWith(fault === 'full' ? 'ENOSPC' : fault));
} else if (fault === 'mount') {
  const { renameSync } = fs;
  fs.renameSync = (from, to) => {
    // A file that is mounted by itself cannot be replaced, and nothing can be renamed into or out of a mounted folder.
    if (to.endsWith(pathPart)) throw failure('EBUSY');
    if (from.includes(`${pathPart}/`) !== to.includes(`${pathPart}/`)) throw failure('EXDEV');
    renameSync(from, to);
  };
} else {
  intercept(fs, 'copyFileSync', (real, from, to, flags) => {
    if (flags === COPYFILE_FICLONE_FORCE && fault !== 'reflinks') throw failure('EXDEV');
    return real(from, to);
  });
  intercept(fs, 'linkSync', (real, from, to) => {
    if (fault !== 'hard-links') throw failure('EXDEV');
    return real(from, to);
  });
}
