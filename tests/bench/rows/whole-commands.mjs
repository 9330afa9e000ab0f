import { newFolder } from '../harness/scratch.mjs';
import { interleaved, timeCommand } from '../harness/timing.mjs';
import { lockedIn } from '../tools/lock-file.mjs';
import { Daemon, declareUnseen, folderRegistry, javascriptCommand } from '../tools/mochi.mjs';

/** The questions that are asked all day, of the largest project that the ecosystem's roots give. */
export async function wholeCommands({ table, ecosystem: { title, graph, roots }, quick }) {
  const daemon = await Daemon.start({ MOCHI_REGISTRY: await folderRegistry(graph) });
  const projects = [];
  for (const { dependencies } of roots.filter(({ solvable }) => solvable)) {
    const cwd = declareUnseen(newFolder('app'), dependencies);
    await daemon.call('resolve', cwd);
    projects.push({ cwd, locked: lockedIn(cwd, 'mochi.lock') });
  }
  const [{ cwd, locked }] = projects.sort((a, b) => b.locked.length - a.locked.length);
  const dependents = ({ name }) =>
    locked.filter(({ dependencies = [] }) => dependencies.some((id) => id.startsWith?.(`${name}@`))).length;
  const [mostUsed] = locked.toSorted((a, b) => dependents(b) - dependents(a));

  const commands = { 'lock --check': ['lock', '--check'], why: ['why', mostUsed.name], tree: ['tree'] };
  const times = await interleaved(quick ? 5 : 31, {
    node: () => timeCommand([process.execPath, '-e', '0']),
    javascript: () => timeCommand([...javascriptCommand, 'lock', '--check'], { cwd, env: daemon.env }),
    ...Object.fromEntries(
      Object.entries(commands).map(([name, words]) => [name, () => daemon.timeCommand(words, { cwd })]),
    ),
  });
  daemon.stop();
  for (const name of Object.keys(commands)) {
    table.times(`${title}, ${locked.length} packages: \`${name}\``, times[name], '`node -e 0`', times.node, 0.4);
  }
  table.times('`lock --check` without the native launcher', times.javascript, '`node -e 0`', times.node);
}
