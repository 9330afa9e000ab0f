// Measures the language server through `mochi pkg lsp`, on a root that asks for the 100 most used packages of a graph
// and has a source file for each. Each save adds one more dependency.
//   node build.mjs && node tests/bench/editor.mjs GRAPH.jsonl
// The graph has one release a line: `{"name", "v", "d"}`, each package's newest first. It fails where a ratio is missed.

import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  watch,
  writeFileSync,
} from 'node:fs';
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
const app = join(scratch, 'app');
const env = { HOME: scratch, MOCHI_HOME: join(scratch, 'home'), MOCHI_REGISTRY: registry };
const command = join(import.meta.dirname, '../../dist/mochi-pkg.js');
const node = (...words) =>
  execFileSync(process.execPath, words, { cwd: app, env: { ...env, MOCHI_AUTO_RELOCK: '0' }, encoding: 'utf8' });
const uri = pathToFileURL(join(app, 'mochi.toml')).href;
const headLines = 4;
const saves = 21;
const source = 'export fun twice(n: int): int {\n  return n * 2\n}\n';

try {
  const wanted = mostUsed(100 + saves);
  const versions = fillRegistry(wanted);
  const entries = wanted.map((name) => [name, `^${versions.get(name)}`]);
  const [first, later] = [entries.slice(0, 100).sort(), entries.slice(100)];
  const text = writePackage(app, 'bench-root', '0.1.0', first);
  for (const [name] of first) writeFileSync(join(app, 'src', `${name}.mochi`), `import "${name}" as it\n${source}`);
  node(command, 'fetch', '--quiet');
  console.log(`100 dependencies, ${JSON.parse(node(command, 'lock', '--json')).packages.length - 1} packages locked`);
  await measure(
    text,
    first.map(([name]) => name),
    later,
  );
} finally {
  node(command, 'daemon', 'stop');
  rmSync(scratch, { recursive: true, force: true });
}

async function measure(text, names, later) {
  const { connection, type, save, stop } = await openEditor(text);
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
    if (diagnostics.some(({ severity }) => severity === 1) !== isAtFault)
      throw new Error(`unexpected: ${JSON.stringify(diagnostics)}`);
  };

  const start = (await timesOf(() => node('-e', '0'), 21))[10];
  show('node -e 0', [start]);
  show('hover', await timesOf(hover), start / 5);
  show('diagnostics, still solvable', await timesOf(keystroke((line) => line.replace('^', '>='), false)), start);
  show('diagnostics, broken line', await timesOf(keystroke((line) => line.slice(0, -1), true)), start);
  show('diagnostics, no such version', await timesOf(keystroke((line) => line.replace('^', '^99'), true)), start);
  const saved = [];
  for (const [run, [name]] of later.entries()) {
    const longer = text + linesOf(later.slice(0, run + 1));
    await type(longer);
    saved.push(await save(longer));
    if (!existsSync(join(app, '.mochi/deps', name))) throw new Error(`${name} was not fetched`);
  }
  show('save to lock and packages', sorted(saved.map(({ lock }) => lock)), start * 4);
  show('save to "locked" status', sorted(saved.map(({ status }) => status)), start * 6);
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
  connection.onNotification('mochi/status', ({ state }) => published.emit(`state ${state}`));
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
    /** The packages are in place before the lock is. */
    async save(text) {
      await sleep(200);
      const watcher = watch(app, (_, file) => published.emit(`file ${file}`));
      const start = performance.now();
      const timeTo = (event) => once(published, event).then(() => performance.now() - start);
      const ends = Promise.all([timeTo('file mochi.lock'), timeTo('state locked')]);
      writeFileSync(join(app, 'mochi.toml'), text);
      await connection.sendNotification('textDocument/didSave', { textDocument: { uri } });
      const [lock, status] = await ends;
      watcher.close();
      return { lock, status };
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
  return sorted(times);
}

function sorted(times) {
  return times.toSorted((a, b) => a - b);
}

function show(label, times, bound = Number.POSITIVE_INFINITY) {
  const [median, ninth] = [0.5, 0.9].map((share) => times[Math.floor(times.length * share)]);
  const spread = times.length > 1 ? `, 90th percentile ${ninth.toFixed(1)} ms, bound ${bound.toFixed(1)} ms` : '';
  console.log(`  ${label.padEnd(30)} median ${median.toFixed(1)} ms${spread}${median > bound ? '  MISSED' : ''}`);
  if (median > bound) process.exitCode = 1;
}

function writePackage(folder, name, version, entries) {
  const text = `[package]\nname = "${name}"\nversion = "${version}"\n[dependencies]\n${linesOf(entries)}`;
  mkdirSync(join(folder, 'src'), { recursive: true });
  writeFileSync(join(folder, 'mochi.toml'), text);
  writeFileSync(join(folder, 'src/main.mochi'), source);
  return text;
}

function linesOf(entries) {
  return entries.map(([name, range]) => `${name} = "${range}"\n`).join('');
}

/** The whole graph goes in the index, and the releases that these names resolve to get a tarball. Gives their versions. */
function fillRegistry(names) {
  writeIndex(releases);
  writePackage(
    app,
    'bench-root',
    '0.1.0',
    names.map((name) => [name, '*']),
  );
  const { packages } = JSON.parse(node(command, 'lock', '--json', '--dry-run', '--no-daemon'));
  const versions = new Map(packages.map(({ name, version }) => [name, version]));
  const isChosen = ({ name, v }) => versions.get(name) === v;
  writeIndex(releases.filter((release) => !isChosen(release)));
  const folders = releases.filter(isChosen).map(({ name, v, d = {} }) => {
    writePackage(join(scratch, 'packages', name), name, v, Object.entries(d));
    return join(scratch, 'packages', name);
  });
  node(command, 'registry', 'init', registry, '--no-daemon', '--quiet', '--from', ...folders);
  return versions;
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
    .slice(0, count);
}

function writeIndex(lines) {
  rmSync(registry, { recursive: true, force: true });
  for (const { name, ...line } of lines) {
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
