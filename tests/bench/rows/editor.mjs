import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import semver from 'semver';
import { newFolder } from '../harness/scratch.mjs';
import { interleaved, medians, timeCall, timeCommand } from '../harness/timing.mjs';
import { openEditor } from '../tools/editor.mjs';
import { Daemon, declareUnseen, folderRegistry, manifestOf } from '../tools/mochi.mjs';
import { newestOf } from '../workloads/graph.mjs';

const source = 'export fun twice(n: int): int {\n  return n * 2\n}\n';
const typingPauseMs = 50;

/** The language server, on a project that imports an ecosystem's 100 most used packages. Each save adds one more. */
export async function editor({ table, ecosystem: { graph }, quick }) {
  const [keystrokes, saves] = quick ? [9, 5] : [41, 15];
  const daemon = await Daemon.start();
  const wanted = mostUsed(graph).slice(0, 100 + saves);
  const chosen = await versionsFor(daemon, graph, wanted);
  const entries = wanted.map((name) => [name, `^${chosen.get(name)}`]);
  const manifestWith = (count) => manifestOf('app', '1.0.0', Object.fromEntries(entries.slice(0, count)));
  const sources = entries.slice(0, 100).map(([name]) => [`src/${name}.mochi`, `import "${name}" as it\n${source}`]);
  const text = manifestWith(100);
  const app = newFolder('app', { 'mochi.toml': text, 'src/main.mochi': source, ...Object.fromEntries(sources) });
  daemon.env.MOCHI_REGISTRY = await folderRegistry(withTarballs(graph, chosen));
  await daemon.call('fetch', app);
  const client = await openEditor({ ...daemon.env, MOCHI_AUTO_RELOCK: '1' }, app, text);

  const { node } = await interleaved(11, { node: () => timeCommand([process.execPath, '-e', '0']) });
  const show = (work, ms, most) => table.ratio(`Editor: ${work}`, ms, '`node -e 0`', node.ms, 'ms', most);
  const lines = text.split('\n');
  const onEachLine = async (work) => {
    const times = [];
    for (const [name] of entries.slice(0, keystrokes)) {
      const line = lines.findIndex((each) => each.startsWith(`${name} = "^`));
      await sleep(typingPauseMs);
      times.push(await timeCall(() => work(line, name)));
    }
    return medians(times).ms;
  };
  const hovering = async (line, name) => {
    if (!(await client.ask('hover', line, 1)).contents.value.includes(name)) throw new Error(`no hover on ${name}`);
  };
  // Every text is new to the daemon, so that no remembered answer is measured.
  const typing = (change, isAtFault) => async (line) => {
    const diagnostics = await client.type(lines.with(line, change(lines[line])).join('\n'));
    if (diagnostics.some(({ severity }) => severity === 1) !== isAtFault) throw new Error(JSON.stringify(diagnostics));
  };
  show('a hover', await onEachLine(hovering), 0.2);
  show('diagnostics, still solvable', await onEachLine(typing((line) => line.replace('^', '>='), false)), 1);
  show('diagnostics, a broken line', await onEachLine(typing((line) => line.slice(0, -1), true)), 1);
  show('diagnostics, no such version', await onEachLine(typing((line) => line.replace('^', '^99'), true)), 1);

  const saved = [];
  for (const [added, [name]] of entries.slice(100).entries()) {
    await client.type(manifestWith(101 + added));
    await sleep(200);
    saved.push(await client.save(manifestWith(101 + added)));
    if (!existsSync(join(app, '.mochi/deps', name))) throw new Error(`${name} was not fetched`);
  }
  show('from a save to the lock and packages', medians(saved).lock, 4);
  show('from a save to the "locked" status', medians(saved).status, 6);
  await client.close();
  daemon.stop();
}

/** Among the packages that work with the newest of all that they need, so that they fit together. */
function mostUsed(graph) {
  const needsOf = (name) => Object.entries(newestOf(graph, name)?.d ?? {});
  const isCurrent = (name) =>
    needsOf(name).every(([needed, range]) => semver.satisfies(newestOf(graph, needed)?.v, range.replace(',', '')));
  const uses = new Map();
  for (const [name] of [...graph.keys()].flatMap(needsOf)) uses.set(name, (uses.get(name) ?? 0) + 1);
  return [...uses.keys()].filter(isCurrent).sort((a, b) => uses.get(b) - uses.get(a));
}

async function versionsFor(daemon, graph, names) {
  const app = declareUnseen(newFolder('app'), Object.fromEntries(names.map((name) => [name, '*'])));
  const { packages } = await daemon.call('resolve', app, { registry: await folderRegistry(graph) });
  return new Map(packages.map(({ name, version }) => [name, version]));
}

function withTarballs(graph, chosen) {
  const filled = (name) => (release) =>
    release.v === chosen.get(name) ? { ...release, files: { 'src/main.mochi': source } } : release;
  return new Map([...graph].map(([name, releases]) => [name, releases.map(filled(name))]));
}
