import { newFolder, remove } from '../harness/scratch.mjs';
import { timeCommand } from '../harness/timing.mjs';
import { folderRegistry, javascriptCommand } from '../tools/mochi.mjs';
import { projectShapes } from '../workloads/projects.mjs';

/** `lock` comes first, since the others need its lock. None of those changes a file. */
const commands = {
  lock: () => ['lock'],
  'lock --check': () => ['lock', '--check'],
  update: () => ['update', '--dry-run'],
  'update, with a conflict': (deepest) => ['update', `${deepest}@2.0.0`, '--dry-run'],
  upgrade: () => ['upgrade', '--dry-run'],
  outdated: () => ['outdated'],
  why: (deepest) => ['why', deepest],
  'why-not': (deepest) => ['why-not', deepest],
  tree: () => ['tree'],
  licenses: () => ['licenses'],
  'sbom show': () => ['sbom', 'show'],
  audit: () => ['audit'],
  'audit --json': () => ['audit', '--json'],
  'audit fix': () => ['audit', 'fix'],
};

/** Each verb on a project beside one of ten times the size. Nothing is remembered: each run has a new home and no daemon. */
export async function growth({ table, quick }) {
  const size = quick ? 50 : 200;
  for (const [title, shape] of Object.entries(projectShapes)) {
    const projects = { small: await laidOut(shape(size)), large: await laidOut(shape(10 * size)) };
    for (const [name, wordsFor] of Object.entries(commands)) {
      const timing = ({ cwd, env, deepest }) => {
        if (name === 'lock') remove(cwd, 'mochi.lock');
        const words = [...javascriptCommand, ...wordsFor(deepest), '--no-daemon'];
        const statuses = /audit|conflict/.test(name) ? [0, 1] : [0];
        return timeCommand(words, { cwd, env: { ...env, MOCHI_HOME: newFolder('home') }, statuses });
      };
      // One run each: the row has over a hundred, and what it looks for is far larger than their noise.
      const times = { small: await timing(projects.small), large: await timing(projects.large) };
      const work = name === 'lock' ? `${title}, ${10 * size} packages: ${name}` : `The same: ${name}`;
      table.times(work, times.large, `${size} packages`, times.small, 15);
    }
  }
}

async function laidOut({ graph, files, advisories, deepest }) {
  const env = { MOCHI_REGISTRY: await folderRegistry(graph), MOCHI_ADVISORIES: newFolder('advisories', advisories) };
  return { cwd: newFolder('app', files), env, deepest };
}
