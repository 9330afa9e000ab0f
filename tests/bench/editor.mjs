// Measures the language server through `mochi pkg lsp`, on a root that asks for the 100 most used packages of a graph.
//   node build.mjs && node tests/bench/editor.mjs GRAPH.jsonl
// The graph has one release a line: `{"name", "v", "d"}`, each package's newest first. It fails where a ratio is missed.

import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { satisfies } from 'semver';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';

if (!process.argv[2]) throw new Error('usage: node tests/bench/editor.mjs GRAPH.jsonl');
const releases = readFileSync(process.argv[2], 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const scratch = mkdtempSync(join(tmpdir(), 'mochi-bench-'));
const registry = join(scratch, 'registry');
const env = { HOME: scratch, MOCHI_HOME: join(scratch, 'home'), MOCHI_REGISTRY: registry, MOCHI_AUTO_RELOCK: '0' };
const command = join(import.meta.dirname, '../../dist/mochi-pkg.js');
const node = (...words) => execFileSync(process.execPath, words, { cwd: scratch, env, encoding: 'utf8' });
const uri = pathToFileURL(join(scratch, 'mochi.toml')).href;
const headLines = 4;

writeRegistry();
try {
  const names = mostUsed(100);
  lock(names.map((name) => [name, '*']));
  const { packages } = JSON.parse(node(command, 'lock', '--json'));
  const text = lock(names.map((name) => [name, `^${packages.find((locked) => locked.name === name).version}`]));
  console.log(`${names.length} dependencies, ${packages.length - 1} packages locked`);
  await measure(text, names);
} finally {
  node(command, 'daemon', 'stop');
  rmSync(scratch, { recursive: true, force: true });
}

async function measure(text, names) {
  const { connection, type, stop } = await openEditor(text);
  const lines = text.split('\n');
  const withLine = (run, change) => lines.map((line, at) => (at === headLines + run ? change(line) : line)).join('\n');
  const hover = async (run) => {
    const position = { line: headLines + run, character: 1 };
    const { contents } = await connection.sendRequest('textDocument/hover', { textDocument: { uri }, position });
    if (!contents.value.includes(names[run])) throw new Error(`no hover on ${names[run]}`);
  };
  // Every text is new to the daemon, so that no remembered answer is measured.
  const keystroke = (change, isAtFault) => async (run) => {
    const diagnostics = await type(withLine(run, change));
    if (diagnostics.length > 0 !== isAtFault) throw new Error(`unexpected: ${JSON.stringify(diagnostics)}`);
  };

  const start = (await timesOf(() => node('-e', '0'), 21))[10];
  show('node -e 0', [start]);
  show('hover', await timesOf(hover), start / 5);
  show('diagnostics, still solvable', await timesOf(keystroke((line) => line.replace('^', '>='), false)), start);
  show('diagnostics, broken line', await timesOf(keystroke((line) => line.slice(0, -1), true)), start);
  show('diagnostics, no such version', await timesOf(keystroke((line) => line.replace('^', '^99'), true)), start);
  await stop();
}

async function openEditor(text) {
  const child = spawn(process.execPath, [command, 'lsp'], { cwd: scratch, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const published = new EventEmitter();
  connection.onNotification('textDocument/publishDiagnostics', ({ version, diagnostics }) =>
    published.emit(`${version}`, diagnostics),
  );
  connection.listen();
  await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  let version = 1;
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { uri, languageId: 'toml', version, text },
  });
  return {
    connection,
    async type(text) {
      const answered = once(published, `${++version}`);
      await connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
      return (await answered)[0];
    },
    stop: () => child.stdin.end() && once(child, 'close'),
  };
}

/** Sorted, with a fast typist's pause between runs. */
async function timesOf(work, runs = 100) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    await sleep(50);
    const start = performance.now();
    await work(run);
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

function show(label, times, bound = Number.POSITIVE_INFINITY) {
  const [median, ninth] = [0.5, 0.9].map((share) => times[Math.floor(times.length * share)]);
  const spread = times.length > 1 ? `, 90th percentile ${ninth.toFixed(1)} ms, bound ${bound.toFixed(1)} ms` : '';
  console.log(`  ${label.padEnd(30)} median ${median.toFixed(1)} ms${spread}${median > bound ? '  MISSED' : ''}`);
  if (median > bound) process.exitCode = 1;
}

function lock(entries) {
  const lines = entries.map(([name, range]) => `${name} = "${range}"\n`);
  const text = `[package]\nname = "bench-root"\nversion = "0.1.0"\n[dependencies]\n${lines.join('')}`;
  writeFileSync(join(scratch, 'mochi.toml'), text);
  node(command, 'lock');
  return text;
}

/** Among the packages that work with the newest of all that they need, so that they fit together. */
function mostUsed(count) {
  const uses = new Map();
  const newest = new Map(releases.toReversed().map((release) => [release.name, release]));
  const isCurrent = (name) =>
    Object.entries(newest.get(name)?.d ?? {}).every(([needed, range]) =>
      satisfies(newest.get(needed)?.v, range.replace(',', '')),
    );
  for (const name of [...newest.values()].flatMap(({ d = {} }) => Object.keys(d)))
    uses.set(name, (uses.get(name) ?? 0) + 1);
  return [...uses.keys()]
    .filter(isCurrent)
    .sort((a, b) => uses.get(b) - uses.get(a))
    .slice(0, count)
    .sort();
}

function writeRegistry() {
  for (const { name, ...line } of releases) {
    const buckets =
      name.length === 1 ? [name, '-'] : [name.slice(0, 2), name.length < 4 ? name.slice(0, 2) : name.slice(2, 4)];
    const path = join(registry, ...buckets, '-', name);
    const hash = createHash('sha256')
      .update(name + line.v)
      .digest('hex');
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, `${JSON.stringify({ b3: hash, s2: hash, ...line })}\n`);
  }
}
