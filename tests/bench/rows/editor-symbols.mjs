import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { newFolder } from '../harness/scratch.mjs';
import { medians } from '../harness/timing.mjs';
import { openEditor } from '../tools/editor.mjs';
import { Daemon, folderRegistry, manifestOf } from '../tools/mochi.mjs';

const [packageCount, importCount, exportCount] = [500, 50, 40];
const typingPauseMs = 50;
const mostMs = 10;

const numbered = (count, describe) => Array.from({ length: count }, (_, index) => describe(index));
const library = numbered(
  exportCount,
  (n) => `/// Adds ${n}.\nexport fun add${n}(to: int): int {\n  return to + ${n}\n}\n`,
);

/** Requests at the end of a file of 1,000 lines, in a project with 500 packages locked, of which it imports 50. */
export async function editorSymbols({ table, quick }) {
  const names = numbered(packageCount, (n) => `lib${n}`);
  const needsOf = (n) =>
    Object.fromEntries(names.slice(importCount + 9 * n, importCount + 9 * n + 9).map((name) => [name, '^1']));
  const release = (v, n) => ({ v, d: needsOf(n), files: { 'src/main.mochi': library.join('') } });
  const graph = new Map(names.map((name, n) => [name, [release('1.0.0', n), release('2.0.0', n)]]));
  const imported = names.slice(0, importCount);
  const text = [
    ...imported.map((name) => `import "${name}"\n`),
    ...numbered(
      316,
      (n) => `fun step${n}(n: int): int {\n  return lib${n % importCount}.add1(n) * max([n, ${n}])\n}\n`,
    ),
  ].join('');
  const manifest = manifestOf('app', '1.0.0', Object.fromEntries(imported.map((name) => [name, '^1'])));
  const app = newFolder('app', { 'mochi.toml': manifest, 'src/main.mochi': text });
  const daemon = await Daemon.start({ MOCHI_REGISTRY: await folderRegistry(graph) });
  const { packages } = await daemon.call('fetch', app);
  if (packages.length <= packageCount) throw new Error(`only ${packages.length} packages are locked`);
  const client = await openEditor(daemon.env, app, text, join('src', 'main.mochi'));
  const line = text.split('\n').length - 1;

  // Each is asked in the same breath as its keystroke, as editors do.
  const measure = async (work, ask, most) => {
    const times = [];
    for (const name of imported.slice(0, quick ? 11 : 41)) {
      await sleep(typingPauseMs);
      const stop = daemon.stopwatch();
      const answer = JSON.stringify(await ask(name));
      times.push(stop());
      if (!/Adds 7|has changed in 2/.test(answer)) throw new Error(`${work} on ${name} gave ${answer}`);
    }
    table.figure(`Editor, ${packageCount} packages locked: ${work}`, medians(times)[table.clock], 'ms', most);
  };
  const afterTyping = (method, rest) => async (name) => {
    await client.replaceLine(line, name + rest);
    return client.ask(method, line, name.length + rest.length);
  };
  await measure('completion after `alias.`', afterTyping('completion', '.'), mostMs);
  await measure('a hover on an imported name', afterTyping('hover', '.add7'), mostMs);
  await measure('signature help', afterTyping('signatureHelp', '.add7('), mostMs);
  await client.replaceLine(line, '');
  const hoverOnImport = (name) => client.ask('hover', names.indexOf(name), 9);
  await measure('the first hover on an import, which reads two releases never seen', hoverOnImport);
  await measure('a hover on an import, with what its upgrade breaks', hoverOnImport, mostMs);
  await client.close();
  daemon.stop();
}
