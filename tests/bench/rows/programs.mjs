import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { newFolder, writeFiles } from '../harness/scratch.mjs';
import { interleaved, timeCommand } from '../harness/timing.mjs';
import { Daemon, declareUnseen, folderRegistry } from '../tools/mochi.mjs';

/** What `run` adds to the compiler's own time, for a project that has not changed. */
export async function running({ table, quick }) {
  const names = numbers(20).map((n) => `lib${letters(n)}`);
  const graph = new Map(names.map((name) => [name, [{ v: '1.0.0', d: {}, files: { 'src/main.mochi': source(5) } }]]));
  // Without a compiler, a program that does nothing stands in, which leaves just our own part.
  const compiler = process.env.MOCHI_COMPILER ? resolve(process.env.MOCHI_COMPILER) : 'true';
  const daemon = await Daemon.start({ MOCHI_REGISTRY: await folderRegistry(graph), MOCHI_COMPILER: compiler });
  const main = names.map((name) => `import "${name}"\nprint(${name}.area_a(2))\n`).join('');
  const cwd = declareUnseen(
    newFolder('app', { 'src/main.mochi': main }),
    Object.fromEntries(names.map((name) => [name, '1'])),
  );
  const { file } = await daemon.call('link', cwd);
  const { run, alone, node } = await interleaved(quick ? 5 : 31, {
    run: () => daemon.timeCommand(['run'], { cwd }),
    alone: () => timeCommand([compiler, 'run', file], { cwd }),
    node: () => timeCommand([process.execPath, '-e', '0']),
  });
  daemon.stop();
  const added = { ms: run.ms - alone.ms, cpuMs: run.cpuMs - alone.cpuMs };
  const whose = compiler === 'true' ? 'a stand-in for the compiler' : 'the compiler';
  table.times(`\`run\` of an unchanged project of 20 packages, less ${whose}`, added, '`node -e 0`', node, 1.3);
}

/** Each shape gives a project's files for a size. */
const shapes = {
  'one file': (size) => ({ 'src/main.mochi': 'import "./lib"\nlet n = 1', 'src/lib.mochi': source(size * 10) }),
  'modules with the same names': (size) => ({
    'src/main.mochi': numbers(size)
      .map((n) => `import "./m${letters(n)}"\n`)
      .join(''),
    ...Object.fromEntries(numbers(size).map((n) => [`src/m${letters(n)}.mochi`, `let n = 1\n${source(5)}`])),
  }),
  'files of one package': (size) => ({
    'src/main.mochi': 'import "./parts"',
    ...Object.fromEntries(numbers(size).flatMap((n) => Object.entries(part(n, size)))),
  }),
};

/** Ten times the source may cost fifteen times as much, and a file at the limit must fit in memory. */
export async function linking({ table, quick }) {
  const size = quick ? 40 : 150;
  const daemon = await Daemon.start({ MOCHI_REGISTRY: newFolder('registry') });
  for (const [shape, filesFor] of Object.entries(shapes)) {
    for (const verb of ['link', 'check']) {
      // Each run has a folder of its own, so that nothing is remembered.
      const timed = (files) => async () => {
        const cwd = declareUnseen(newFolder('app', files), {});
        await daemon.call('resolve', cwd);
        const elapsed = daemon.stopwatch();
        await daemon.call(verb, cwd);
        return elapsed();
      };
      const { large, small } = await interleaved(3, {
        small: timed(filesFor(size)),
        large: timed(filesFor(size * 10)),
      });
      table.times(`\`${verb}\`, ${shape}, ten times the size`, large, 'a tenth', small, 15);
    }
  }
  daemon.stop();
  if (process.platform === 'linux') await largestFile(table, quick ? 4 : 15.9);
}

async function largestFile(table, mebibytes) {
  const daemon = await Daemon.start({ MOCHI_REGISTRY: newFolder('registry') });
  const text = source(Math.floor((mebibytes * 2 ** 20) / unit(26 ** 3).length));
  const cwd = writeFiles(declareUnseen(newFolder('app'), {}), { ...shapes['one file'](0), 'src/lib.mochi': text });
  await daemon.call('link', cwd);
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(join('/proc', String(daemon.pid), 'status'), 'utf8'))[1] / 1000;
  daemon.stop();
  table.figure(`The daemon's peak memory to link a file of ${mebibytes} MiB`, peak, 'MB', 500);
}

function source(units) {
  return numbers(units).map(unit).join('');
}

function unit(n) {
  const tag = letters(n);
  return `/// A shape and its area.
export type Box_${tag} { width: int  height: int }
fun product_${tag}(box: Box_${tag}): int {
  var total = 0
  for row in 0..box.height { total = total + box.width }
  return total
}
export fun area_${tag}(side: int): int { return product_${tag}(Box_${tag} { width: side, height: side }) }
`;
}

/** Each file needs the next, and has a test file. */
function part(n, size) {
  const [tag, next] = [letters(n), letters(Math.min(n + 1, size - 1))];
  return {
    [`src/parts/${tag}.mochi`]: `package parts\nlet n_${tag} = 1\nfun f_${tag}(): int { return n_${next} + area_${next}(1) }\n${unit(n)}`,
    [`src/parts/${tag}_test.mochi`]: `package parts\ntest "${tag}" { expect f_${tag}() == 2 }\n`,
  };
}

function numbers(count) {
  return Array.from({ length: count }, (_, n) => n);
}

/** The compiler allows digits only at the end of a name. */
function letters(n) {
  return [...n.toString(26)].map((digit) => String.fromCharCode(97 + Number.parseInt(digit, 26))).join('');
}
