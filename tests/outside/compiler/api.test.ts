// The real compiler judges the API model. API_LIBRARIES may name a folder of further libraries, one a file.

import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { requiredBump } from '../../../daemon/core/api/bump';
import { CallGraph } from '../../../daemon/core/api/call-graph';
import { diffApi } from '../../../daemon/core/api/diff';
import { apiOf } from '../../core/api/in-memory';
import { graphOf, link, outline } from '../../core/linker/in-memory';
import { clientOf, randomEdit, withoutBodies } from './api-edits';
import { callingProgram } from './calling-programs';

const { MOCHI_COMPILER: compiler, API_LIBRARIES: moreLibraries, API_EDITS = '520' } = process.env;
const scratch = mkdtempSync(join(tmpdir(), 'mochi-api-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const mapValues = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, change(text)]));
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

function sourcesIn(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith('.mochi') && !name.endsWith('_test.mochi'));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

function picker(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 200_000 }).values();
  return (choices) => choices[numbers.next().value % choices.length];
}

/** What the program prints, or nothing if it does not link, type-check or run. */
async function outputOf(files) {
  const path = join(scratch, 'program.mochi');
  try {
    writeFileSync(path, link(files).text);
  } catch {
    return undefined;
  }
  return new Promise((done) =>
    execFile(resolve(compiler), ['run', path], { cwd: scratch }, (error, stdout) => done(error ? undefined : stdout)),
  );
}

describe.skipIf(!compiler)('with the compiler that MOCHI_COMPILER names', () => {
  test('where `api diff` says patch or minor, a user of the whole old API still type-checks', async () => {
    const example = (name) =>
      sourcesIn(join(import.meta.dirname, `../../../fixtures/example/packages/${name}-1.0.0/src`));
    const json = under('json', example('json'));
    const accepts = async (library, client) => {
      const files = mapValues(under('lib', library), (text) => text.replace('"@mochi/json"', '"../json"'));
      const imports = `import "./lib"\n${client.includes('json.') ? 'import "./json"\n' : ''}`;
      return (await outputOf({ ...json, ...files, 'main.mochi': imports + client })) !== undefined;
    };
    const api = (library) => apiOf({ ...under('src', library), 'mochi.toml': '[dependencies]\n"@mochi/json" = "1"' });
    const others = Object.values(moreLibraries ? sourcesIn(moreLibraries) : {}).map((text) => ({ 'main.mochi': text }));
    const subjects = [];
    for (const original of [...['date', 'json', 'table'].map(example), ...others]) {
      // The compiler confirms each inferred type, by accepting the client for the old release.
      const { items } = api(original);
      const typeOf = (name) => outline(items.find(({ item }) => item === name).signature).declarations[0].type;
      const { client, library } = clientOf(original, typeOf);
      if (await accepts(library, client)) subjects.push({ library, client });
      else expect(others).toContain(original);
    }

    const pick = picker(57);
    const counts = { patch: 0, minor: 0, major: 0 };
    const [missed, needless] = [[], []];
    for (let judged = 0; judged < Number(API_EDITS); ) {
      const { library, client } = pick(subjects);
      const edit = randomEdit(library, pick);
      const verdict = requiredBump(diffApi(api(library), api(edit.files)));
      const adapted = () => mapValues(edit.files, withoutBodies);
      let works = await accepts(edit.files, client);
      if (!works) {
        // An edit after which the library itself does not check is no release.
        if (api(edit.files).unread.length > 0 || !(await accepts(adapted(), ''))) continue;
        works = await accepts(adapted(), client);
      }
      judged++;
      counts[verdict]++;
      if (!works && verdict !== 'major') missed.push(edit);
      if (works && verdict === 'major') needless.push(edit.name);
    }
    console.log({ libraries: subjects.length, ...counts, missed: missed.length, needless });
    expect(missed).toEqual([]);
    expect(needless.length / counts.major).toBeLessThan(0.05);
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
  });

  test('no function that really runs is called unreachable', async () => {
    const pick = picker(58);
    const counts = { ran: 0, idle: 0, provenIdle: 0 };
    for (let round = 0; round < 150; round++) {
      const { files, functions } = callingProgram(pick);
      const output = await outputOf(files);
      expect(output, JSON.stringify(files)).toBeDefined();
      const { modules } = graphOf(files);
      const graph = new CallGraph(modules, (module) => module === modules.at(-1));
      for (const name of functions) {
        const [ran, isCalled] = [output.split('\n').includes(name), graph.pathTo('the program', [name]) !== undefined];
        if (ran) expect(isCalled, `${name} in ${JSON.stringify(files)}`).toBe(true);
        counts[ran ? 'ran' : 'idle']++;
        if (!isCalled) counts.provenIdle++;
      }
    }
    console.log(counts);
    expect(counts.ran).toBeGreaterThan(300);
    expect(counts.provenIdle / counts.idle).toBeGreaterThan(0.5);
  });
});
