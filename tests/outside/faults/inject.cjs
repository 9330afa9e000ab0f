// Preloaded into a process to make its Nth change to the disk go wrong. Counting steps, unlike a timer, finds the same
// place again. FAULT is `<kind> <N> <folder>`. The folder's file `steps` gets a line for each step, up to the Nth.

const fs = require('node:fs');
const { dirname, join, sep } = require('node:path');

const [, kind, nth, notes] = /^(\S+) (\d+) (.*)/.exec(process.env.FAULT);
const { openSync, readFileSync, writeSync } = fs;
const stepsFile = openSync(join(notes, 'steps'), 'a');
const pathsOfOpenFiles = new Map();
let steps = 0;
let firstPath;

/** Each is asked at the Nth step and all later ones, and gives the code to fail with. */
const faults = {
  none() {},
  kill: () => void process.kill(process.pid, 'SIGKILL'),
  'kill-client'() {
    if (steps === Number(nth)) process.kill(Number(readFileSync(join(notes, 'client'), 'utf8')), 'SIGKILL');
  },
  'full-disk': (name) => (/^(rm|unlink|chmod|utimes)/.test(name) ? undefined : 'ENOSPC'),
  'unwritable-folder': (_name, path) => (path.startsWith(dirname(firstPath) + sep) ? 'EACCES' : undefined),
  'busy-file': (_name, path) => (path === firstPath ? 'EBUSY' : undefined),
};

function step(name, path) {
  // The daemon's start and its log are no part of a command, and stdout is no file.
  if (path === undefined || /[\\/](daemon|mochid-\w+)([\\/]|$)/.test(path)) return;
  // Nor is what a server writes before it listens.
  if (fs.existsSync(join(notes, 'starting'))) return;
  if (++steps <= Number(nth) || kind === 'none') writeSync(stepsFile, `${name} ${path}\n`);
  if (steps < Number(nth)) return;
  firstPath ??= path;
  const code = faults[kind](name, path);
  if (code) throw Object.assign(new Error(`${code}: injected, ${name} '${path}'`), { code, syscall: name, path });
}

const pathOf = (file) => (typeof file === 'string' ? file : pathsOfOpenFiles.get(file?.fd ?? file));
const first = (file) => pathOf(file);
const second = (_source, target) => target;
/** What each call changes, if anything. */
const targets = {
  ...{ write: first, writev: first, writeFile: first, appendFile: first, fsync: first, chmod: first, utimes: first },
  ...{ rename: second, link: second, copyFile: second },
  ...Object.fromEntries(
    ['rm', 'unlink'].map((name) => [name, (path) => (fs.existsSync(path) ? first(path) : undefined)]),
  ),
  mkdir: (path) => (fs.existsSync(path) ? undefined : path),
  open: (path, flags) => (/^[wa]/.test(flags) ? path : undefined),
};

function wrap(object, key, wrapper) {
  const real = object[key];
  if (!real) return;
  object[key] = function (...args) {
    return wrapper.call(this, (...given) => real.apply(this, given), args);
  };
}

for (const [name, targetOf] of Object.entries(targets)) {
  const noted = (result, args) => {
    if (name === 'open') pathsOfOpenFiles.set(result?.fd ?? result, targetOf(...args));
    if (name === 'open' && result?.fd) watchHandle(result);
    return result;
  };
  wrap(fs, `${name}Sync`, (real, args) => {
    step(name, targetOf(...args));
    return noted(real(...args), args);
  });
  wrap(fs.promises, name, async (real, args) => {
    step(name, targetOf(...args));
    return noted(await real(...args), args);
  });
  wrap(fs, name, (real, args) => {
    const callback = args.pop();
    try {
      step(name, targetOf(...args));
    } catch (error) {
      return process.nextTick(callback, error);
    }
    real(...args, (error, result, ...rest) => callback(error, noted(result, args), ...rest));
  });
}

function watchHandle(handle) {
  for (const name of ['write', 'writev', 'writeFile', 'sync']) {
    wrap(handle, name, async (real, args) => {
      step(name, pathOf(handle));
      return real(...args);
    });
  }
}
