import { cpSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSbom } from '../../daemon/core/sbom/parse';
import { packedDeclarations, readTarballMetadata } from '../../daemon/project/sbom/tarball-metadata';
import { ProblemError } from '../../protocol/problem';
import { tarballOf } from '../support/folder-registry';
import { sharingOneDaemon } from '../support/sandbox';
import { describedApp } from './sbom-scene';
import { lockedApp } from './scene';

const newSandbox = sharingOneDaemon();
const cdx = '.mochi-pkg/sbom.cdx.json';
const recordsOf = (path) => readTarballMetadata(new AbortController().signal, path, 'tarball');
const refsOf = ({ document }) => document.components.map((component) => component['bom-ref']).join(' ');

test('an SBOM holds hashes, licences, capabilities and the graph, for what is asked', async () => {
  await using sandbox = await newSandbox();
  const { app, call, text } = await describedApp(sandbox);
  const { metadata, components, dependencies } = JSON.parse(await app.must('sbom', 'show'));
  expect(metadata).toMatchObject({
    timestamp: '1970-01-01T00:00:00Z',
    component: { purl: 'pkg:mochi/app@0.1.0', supplier: { name: 'Acme Ltd' }, licenses: [{ expression: 'MIT' }] },
  });
  expect(components).toMatchObject([
    {
      purl: 'pkg:mochi/%40m/json@1.2.0',
      licenses: [{ expression: 'MIT OR Apache-2.0' }],
      properties: [
        { name: 'mochi:capability:requires', value: 'fs.read' },
        { name: 'mochi:capability:optional', value: 'clock' },
      ],
    },
    { name: 'local', licenses: [{ expression: 'ISC' }], properties: [{ name: 'mochi:source', value: 'path' }] },
    { name: 'pyshim' },
    {
      hashes: [
        { alg: 'BLAKE3', content: text.blake3 },
        { alg: 'SHA-256', content: text.sha256 },
      ],
      licenses: [{ license: { name: 'Ask us' } }],
      properties: [{ name: 'mochi:signer', value: 'issuer acme/text' }],
    },
  ]);
  expect(dependencies.slice(0, 2)).toEqual([
    { ref: 'app@0.1.0', dependsOn: ['@m/json@1.2.0', 'local@0.1.0', 'pyshim@1.0.0'] },
    { ref: '@m/json@1.2.0', dependsOn: ['text@1.0.0+b.1'] },
  ]);
  expect(refsOf(await call('sbom/show', { target: 'typescript', dev: true }))).toBe(
    '@m/json@1.2.0 check@0.3.0 local@0.1.0 text@1.0.0+b.1',
  );
  expect(refsOf(await call('sbom/show', { workspace: true }))).toContain('app@0.1.0');
  const dated = await call('sbom/show', { env: { SOURCE_DATE_EPOCH: '86400' } });
  expect(dated.document.metadata.timestamp).toBe('1970-01-02T00:00:00Z');
});

test('the bytes are the same in the tarball, from another folder and time zone, and after converting', async () => {
  await using sandbox = await newSandbox();
  const { app, call } = await describedApp(sandbox);
  const records = await recordsOf((await call('pack')).path);
  cpSync(app.dir, sandbox.folder('elsewhere').dir, { recursive: true });
  const elsewhere = sandbox.folder('elsewhere').withEnv({ TZ: 'Asia/Tokyo', LC_ALL: 'tr_TR.UTF-8' });
  expect(await elsewhere.must('sbom', 'show', '--format=cdx', '--no-daemon')).toBe(`${records.get(cdx)}`);
  expect(await call('sbom/show', { workspace: true, cwd: elsewhere.dir })).toEqual(
    await call('sbom/show', { workspace: true }),
  );
  expect(packedDeclarations(records, 'app').get('@m/json@1.2.0')).toEqual({
    license: 'MIT OR Apache-2.0',
    optionalCapabilities: ['clock'],
  });

  app.write({ 'a.json': Buffer.from(`\ufeff${records.get(cdx)}`.replaceAll('\n', '\r\n'), 'utf16le') });
  await app.must('sbom', 'convert', '--to=spdx', 'a.json', '--out', 'b.json');
  expect(app.read('b.json')).toBe(`${records.get('.mochi-pkg/sbom.spdx.json')}`);
  await call('sbom/convert', { file: 'b.json', out: 'c.json' });
  expect(app.read('c.json')).toBe(`${records.get(cdx)}`);
});

test('a file is checked against the project, and `diff` says what has changed since', async () => {
  await using sandbox = await newSandbox();
  const { app, call, description } = await describedApp(sandbox);
  for (const options of [{ workspace: true }, { dev: true, target: 'python' }, { format: 'spdx' }]) {
    await call('sbom/show', { ...options, out: 'old.json' });
    expect(await call('sbom/verify', { subject: 'old.json' })).toMatchObject({ verified: [{ against: 'project' }] });
    expect(await call('sbom/diff', { old: 'old.json' })).toEqual({ changes: [] });
  }
  await sandbox.registry.add('@m/json', '2.0.0', { license: 'MIT', capabilities: ['fs.read', 'net.dial'] });
  await sandbox.registry.add('time', '1.0.0', { capabilities: ['clock'] });
  app.declare({ ...description, dependencies: { ...description.dependencies, '@m/json': '^2', time: '1' } });
  expect(await app.run('sbom', 'diff', 'old.json')).toMatchInlineSnapshot(`
    "exit 0
    ~ @m/json 1.2.0 -> 2.0.0
        gains capability net.dial
        loses dependency text
        licence MIT OR Apache-2.0 -> MIT
        loses optional capability clock
    ~ app 0.1.0
        gains dependency time
    - text 1.0.0+b.1
    + time 1.0.0
        requires clock"
  `);
  expect(await app.run('sbom', 'verify', 'old.json')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SBOM_E003]: the SPDX SBOM in \`old.json\` does not agree with the project
      @m/json 1.2.0: should be 2.0.0; gains capability net.dial; loses dependency text; licence MIT OR Apache-2.0 -> MIT; loses optional capability clock
      app 0.1.0: gains dependency time
      text 1.0.0+b.1 should not be there
      time 1.0.0 is missing: requires clock
    hint: make it again with \`mochi pkg sbom show\`"
  `);
});

test("a package's own SBOMs are shown, and checked against the manifest and lock beside them", async () => {
  await using sandbox = await newSandbox();
  await sandbox.registry.add('text', '1.0.0');
  const library = { name: 'lib', dependencies: { text: '1' }, more: '[capabilities]\nrequired = ["net.dial"]' };
  const { path } = await (await lockedApp(sandbox, library)).call('pack');
  await sandbox.registry.add('lib', '0.1.0', { ...library, capabilities: ['net.dial'], tarball: readFileSync(path) });
  const { app, call } = await lockedApp(sandbox, { dependencies: { lib: '0.1' } });
  const records = Object.fromEntries(await recordsOf(path));
  expect((await call('sbom/show', { subject: 'lib' })).document).toEqual(JSON.parse(records[cdx]));
  expect(await app.run('sbom', 'verify')).toMatchInlineSnapshot(`
    "exit 0
    ok lib@0.1.0: valid CycloneDX and SPDX with 1 component; agrees with its manifest and lock
    -- text@1.0.0 holds no SBOM
    Verified the SBOMs of 1 of 2 packages"
  `);
  expect((await call('sbom/verify', { subject: 'text' })).error.code).toBe('M057_SBOM_E006');

  const refusal = async (change) => {
    const document = JSON.parse(records[cdx]);
    change(document);
    app.write({ 'lib.tar.zst': await tarballOf({ ...records, [cdx]: JSON.stringify(document) }) });
    const { code, message } = (await call('sbom/verify', { subject: 'lib.tar.zst' })).error;
    return sandbox.mask(`${code} ${message.split('\n').at(-1)}`);
  };
  const changes = [
    (document) => document.metadata.component.properties.pop(),
    (document) => Object.assign(document.components[0].hashes[0], { content: '0'.repeat(64) }),
    (document) => Object.assign(document, { components: [], dependencies: [] }),
    (document) => Object.assign(document, { components: [] }),
    (document) => Object.assign(document.components[0].hashes[0], { content: 'abc' }),
    (document) => Object.assign(document.components[0], { purl: 'pkg:mochi/other@1.0.0' }),
    (document) => Object.assign(document.components[0], { name: undefined }),
    (document) => Object.assign(document.components[0], { type: 'thing' }),
    (document) => Object.assign(document, { bomFormat: undefined }),
    (document) => Object.assign(document, { deep: JSON.parse('['.repeat(64) + ']'.repeat(64)) }),
  ];
  const refusals = [];
  for (const change of changes) refusals.push(await refusal(change));
  expect(refusals).toMatchInlineSnapshot(`
    [
      "M057_SBOM_E003 lib 0.1.0: gains capability net.dial",
      "M057_SBOM_E003 text 1.0.0: hash BLAKE3 [HASH] -> [HASH]",
      "M057_SBOM_E003 text 1.0.0 is missing",
      "M057_SBOM_E001 \`lib.tar.zst/.mochi-pkg/sbom.cdx.json\` is not valid CycloneDX: \`dependencies\` speaks of \`text@1.0.0\`, which is no component",
      "M057_SBOM_E001 \`lib.tar.zst/.mochi-pkg/sbom.cdx.json\` is not valid CycloneDX: the BLAKE3 of \`text@1.0.0\` is not 64 hex digits",
      "M057_SBOM_E004 the package URL \`pkg:mochi/other@1.0.0\` in \`lib.tar.zst/.mochi-pkg/sbom.cdx.json\` should be \`pkg:mochi/text@1.0.0\`",
      "M057_SBOM_E001 \`lib.tar.zst/.mochi-pkg/sbom.cdx.json\` is not valid CycloneDX: \`components.0.name\` is missing",
      "M057_SBOM_E001 \`lib.tar.zst/.mochi-pkg/sbom.cdx.json\` is not valid CycloneDX: \`components.0.type\` is wrong: expected a type of component, such as \`library\`",
      "M057_SBOM_E005 \`lib.tar.zst/.mochi-pkg/sbom.cdx.json\` is neither CycloneDX nor SPDX 3",
      "M057_SBOM_E005 \`lib.tar.zst/.mochi-pkg/sbom.cdx.json\` nests deeper than the limit of 64 levels",
    ]
  `);
});

test("another tool's SBOM is converted, with a word on what is left out", async () => {
  await using sandbox = await newSandbox();
  const component = { type: 'library', name: 'left-pad', version: '1.3.0', purl: 'pkg:npm/left-pad@1.3.0', cpe: 'x' };
  const here = sandbox.folder();
  here.write({ 'bom.json': JSON.stringify({ bomFormat: 'CycloneDX', specVersion: '1.4', components: [component] }) });
  expect(await here.run('sbom', 'convert', 'bom.json', '-o', 'spdx.json')).toMatchInlineSnapshot(`
    "exit 0
    Wrote the SPDX SBOM to spdx.json
    warning: the conversion leaves out \`cpe\`
    hint: it keeps names, versions, package URLs, hashes, licences, suppliers, properties and the graph"
  `);
  expect(await here.run('sbom', 'verify', 'spdx.json')).toMatchInlineSnapshot(`
    "exit 0
    ok spdx.json: valid SPDX with 1 component; is about no package here, so it was compared with nothing"
  `);
  expect(await here.json('sbom', 'diff', 'bom.json', 'spdx.json')).toEqual({ changes: [] });
  expect((await here.json('sbom', 'verify', 'none.json')).error.code).toBe('M057_IO_E001');
});

test('any value at any place is either read or refused with a problem', async () => {
  await using sandbox = await newSandbox();
  const { call } = await describedApp(sandbox);
  for (const format of ['cyclonedx', 'spdx']) {
    const { document } = await call('sbom/show', { format });
    const property = fc.property(fc.nat(300), fc.jsonValue({ maxDepth: 2 }), (place, value) => {
      let seen = 0;
      const text = JSON.stringify(document, (_key, written) => (seen++ === place ? value : written));
      try {
        parseSbom(Buffer.from(text), 'sbom');
      } catch (error) {
        expect(error).toBeInstanceOf(ProblemError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  }
});
