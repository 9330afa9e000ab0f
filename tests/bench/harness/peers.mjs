import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { plainEnv, scratch } from './scratch.mjs';

const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
const toolsFolder = join(process.env.MOCHID_TEST_TOOLS ?? join(cache, 'mochid-test-tools'), 'bench');
const platform = `${process.platform}-${process.arch}`;
const output = (program, ...words) => execFileSync(program, words, { encoding: 'utf8' }).trim();

/** Each gives the program itself, since a version manager's shim would be timed with it. */
const finders = {
  cargo: () => output('rustup', 'which', 'cargo'),
  python: () => output('python3', '-c', 'import sys; print(sys.executable)'),
  uv: () => installed('uv==0.13.15', 'bin/uv', ['python3', '-m', 'pip', 'install', '--quiet', '--target']),
  pnpm: () => fromNpm(`@pnpm/exe.${platform}`, '12.30.1', 'pnpm'),
  // The last that is written in JavaScript and runs on Node 20.
  'pnpm 10': () => fromNpm('pnpm', '10.34.10', 'bin/pnpm.cjs'),
  bun: () => fromNpm(`@oven/bun-${platform.replace('arm64', 'aarch64')}`, '1.5.0', 'bin/bun'),
};
const found = new Map();

/** The path of a peer, which is installed on first use. */
export function peer(name) {
  if (!found.has(name)) found.set(name, finders[name]());
  return found.get(name);
}

/** Of the peers that were used. */
export function peerVersions() {
  return [...found].map(([name, path]) => {
    const said = execFileSync(path, ['--version'], { cwd: scratch, env: plainEnv, encoding: 'utf8' });
    return `${name.split(' ')[0]} ${/\d+\.\d+\.\d+/.exec(said)}`;
  });
}

function fromNpm(name, version, file) {
  const install = ['npm', 'install', '--silent', '--ignore-scripts', '--no-audit', '--no-fund', '--prefix'];
  return installed(`${name}@${version}`, join('node_modules', name, file), install);
}

function installed(specifier, file, [installer, ...words]) {
  const folder = join(toolsFolder, specifier.replace(/\W+/g, '-').replace(/^-/, ''));
  if (!existsSync(join(folder, file))) {
    console.error(`installing ${specifier} into ${folder}`);
    execFileSync(installer, [...words, folder, specifier], { stdio: ['ignore', 2, 2] });
  }
  return join(folder, file);
}
