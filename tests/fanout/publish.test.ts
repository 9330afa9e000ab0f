import { chmodSync, readFileSync, utimesSync } from 'node:fs';
import { createServer } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { strFromU8, unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { startSandbox } from '../support/sandbox';
import { library, someCode } from './strings';

/** No client, compiler or git can be found. */
const bare = { PATH: '' };
const { python, beam, swift } = someCode;

test('every artifact is built without a lock, a token or a client, and is the same from another checkout', async () => {
  await using sandbox = await startSandbox(bare);
  const manifest =
    '[package]\nname = "@acme/core"\nversion = "0.4.7"\nrepository = "https://example.org/core"\n[capabilities]\nrequired = ["net.dial"]\n[targets.publish.pypi]\nname = "core-by-acme"';
  await sandbox.registry.add('@acme/core', '0.4.7', { capabilities: ['net.dial'], files: { 'mochi.toml': manifest } });
  await sandbox.registry.addAll({ 'extra 1.0.0': {}, 'only-python 1.0.0': {} });
  const description = library(
    { ...someCode, kotlin: someCode.jvm, python: { ...python, 'strings/__pycache__/a.pyc': '', '.env': 'SECRET' } },
    {
      dependencies: { '@acme/core': '0.4', extra: { version: '1', optional: true } },
      more: `[targets.python.dependencies]\nonly-python = "1"\n[targets.overrides.python]\ndependencies = { numpy = "^2.0" }
        [targets.publish.hex]\ndependency-names = { "@acme/core" = "kernel_of_acme" }`,
    },
  );
  const strings = sandbox.project(description);
  expect(await strings.run('publish', '--target=all', '--no-upload', '--out=out')).toMatchInlineSnapshot(`
    "exit 0
    Target   Name                              Version  Result
    npm      @acme/strings                     1.2.3    built   out/acme-strings-1.2.3.tgz
    jsr      @acme/strings                     1.2.3    built   out/acme-strings-1.2.3.jsr.tar.gz
    pypi     acme-strings                      1.2.3    built   out/acme_strings-1.2.3-py3-none-any.whl out/acme_strings-1.2.3.tar.gz
    maven    io.github.example:strings         1.2.3    built   out/strings-1.2.3-bundle.zip
    kotlin   io.github.example:strings-kotlin  1.2.3    built   out/strings-kotlin-1.2.3-bundle.zip
    nuget    Acme.Strings                      1.2.3    built   out/Acme.Strings.1.2.3.nupkg
    crates   acme-strings                      1.2.3    built   out/acme-strings-1.2.3.crate
    hex      acme_strings                      1.2.3    built   out/acme_strings-1.2.3.tar
    swiftpm  acme.strings                      1.2.3    built   out/acme.strings-1.2.3.zip
    warning: left out \`dist/python/.env\`, which looks like a secret
    warning: the bundle of \`io.github.example:strings\` is not signed
    hint: set \`MAVEN_GPG_KEY\` to sign it
    warning: the bundle of \`io.github.example:strings-kotlin\` is not signed
    hint: set \`MAVEN_GPG_KEY\` to sign it"
  `);
  expect(strings.exists('mochi.lock')).toBe(false);

  const other = sandbox.folder('other').declare(description).withEnv({ TZ: 'Pacific/Auckland' });
  other.write({ 'README.md': other.read('README.md').replaceAll('\n', '\r\n') });
  utimesSync(other.path('LICENSE'), 1, 1);
  const { targets } = await other.json('publish', '--target=all', '--no-upload', '--out=out');
  for (const file of strings.list('out'))
    expect(readFileSync(other.path('out', file)), file).toEqual(readFileSync(strings.path('out', file)));
  expect(targets.map(({ dependencies }) => dependencies.map(({ name }) => name).join(' '))).toMatchInlineSnapshot(`
    [
      "@acme/core",
      "@acme/core",
      "core-by-acme numpy only-python",
      "org.example:core",
      "org.example:core-kotlin",
      "Acme.Core",
      "acme-core",
      "kernel_of_acme",
      "acme.core",
    ]
  `);

  const wheel = unzipSync(readFileSync(strings.path('out/acme_strings-1.2.3-py3-none-any.whl')));
  const text = (path) => strFromU8(wheel[`acme_strings-1.2.3.dist-info/${path}`]);
  expect(Object.keys(wheel)).toMatchInlineSnapshot(`
    [
      "strings/__init__.py",
      "strings/mochi_caps.json",
      "acme_strings-1.2.3.dist-info/METADATA",
      "acme_strings-1.2.3.dist-info/WHEEL",
      "acme_strings-1.2.3.dist-info/licenses/LICENSE",
      "acme_strings-1.2.3.dist-info/mochi_caps.json",
      "acme_strings-1.2.3.dist-info/sboms/mochi.cdx.json",
      "acme_strings-1.2.3.dist-info/RECORD",
    ]
  `);
  expect(JSON.parse(text('mochi_caps.json'))).toMatchObject({ required: [], transitive: ['net.dial'] });
  expect(JSON.parse(text('sboms/mochi.cdx.json')).components.map(({ purl }) => purl)).toMatchInlineSnapshot(`
    [
      "pkg:mochi/%40acme/core@0.4.7",
      "pkg:mochi/only-python@1.0.0",
      "pkg:pypi/numpy",
    ]
  `);
  const forNpm = `${gunzipSync(readFileSync(strings.path('out/acme-strings-1.2.3.tgz')))}`;
  expect(forNpm).toContain('pkg:mochi/%40acme/core@0.4.7');
  expect(forNpm).not.toMatch(/only-python|numpy/);
});

test('a dry run shows the plan and writes nothing', async () => {
  await using sandbox = await startSandbox(bare);
  const strings = sandbox.project(library({ python }, { version: '2.0.0-rc.1', more: 'ffi = ["httpx>=0.27"]' }));
  const before = strings.list();
  const plan = await strings.run('publish', '--target=python,npm', '--dry-run', '--no-upload', '--out=out');
  expect(plan.replace(/[\d.]+ KiB/g, '[SIZE]')).toMatchInlineSnapshot(`
    "exit 2
    Target  Name          Version   Result
    npm     -             -         failed
    pypi    acme-strings  2.0.0rc1  would publish

    pypi: \`uv publish\` or \`twine upload\`, by trusted publishing or their own token
      sends  acme_strings-2.0.0rc1-py3-none-any.whl  [SIZE], sha256 [HASH]
      sends  acme_strings-2.0.0rc1.tar.gz            [SIZE], sha256 [HASH]
      needs  httpx                                   >=0.27
    error[M057_FAN_E002]: npm: there is no \`typescript\` code: the target has no \`prebuilt\` folder, and there is no Mochi compiler to lower it with
    hint: put \`mochix\` of Mochi v0.10.81 on \`PATH\` or in \`MOCHI_BACKEND\`; or lower the package yourself, and name the folder with \`prebuilt\` under \`[targets.typescript]\`"
  `);
  expect(strings.list()).toEqual(before);
});

test.skipIf(process.platform === 'win32')(
  'a target without a prebuilt folder is linked, and given to the compiler',
  async () => {
    await using sandbox = await startSandbox();
    await sandbox.registry.add('left', '1.0.0');
    const compiler = `#!/bin/sh
    case "$3" in
      --target=python) cp "$2" "\${4#--out=}/strings.py"; echo "key:$HEX_API_KEY." >>"\${4#--out=}/strings.py" ;;
      --target=rust) ;;
      *) echo 'Unknown command "build" for "mochi".' >&2; exit 1 ;;
    esac`;
    const strings = sandbox.project(library({}, { dependencies: { left: '1' } }));
    strings.write({ 'src/main.mochi': 'import "left" as left\nprint(left.describe())\n', compiler });
    chmodSync(strings.path('compiler'), 0o755);
    const compiling = strings.withEnv({ MOCHI_COMPILER: strings.path('compiler'), HEX_API_KEY: 'hex-secret' });
    expect(
      await compiling.run('publish', '--target=python,rust,beam', '--no-upload', '--out=out'),
    ).toMatchInlineSnapshot(`
      "exit 2
      Target  Name          Version  Result
      pypi    acme-strings  1.2.3    built   out/acme_strings-1.2.3-py3-none-any.whl out/acme_strings-1.2.3.tar.gz
      crates  -             -        failed
      hex     -             -        failed
      error[M057_FAN_E002]: crates: there is no \`rust\` code: the target has no \`prebuilt\` folder, and \`mochi build --target=rust\` wrote nothing
      hint: lower the package yourself, and name the folder with \`prebuilt\` under \`[targets.rust]\`
      error[M057_FAN_E002]: hex: there is no \`beam\` code: the target has no \`prebuilt\` folder, and \`mochi build --target=beam\` failed
        Unknown command "build" for "mochi".
      hint: lower the package yourself, and name the folder with \`prebuilt\` under \`[targets.beam]\`"
    `);
    const wheel = unzipSync(readFileSync(strings.path('out/acme_strings-1.2.3-py3-none-any.whl')));
    expect(strFromU8(wheel['strings.py'])).toMatch(/"left 1\.0\.0".*key:\./s);
  },
);

test('a failure stops the other targets only with --strict, and a second run finishes the rest', async () => {
  const uploads = [];
  let hexIsDown = true;
  const server = createServer((request, response) => {
    const isRefused = request.method === 'POST' && hexIsDown;
    if (request.method !== 'GET' && !isRefused) uploads.push(request.url);
    request.resume().on('end', () => response.writeHead(request.method === 'GET' ? 404 : isRefused ? 500 : 201).end());
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  await using sandbox = await startSandbox({
    ...bare,
    HEX_API_URL: url,
    HEX_API_KEY: 'key',
    MOCHI_SWIFT_REGISTRY: url,
  });
  const strings = sandbox.project(library({ python, beam, swift }));
  const statuses = async (...words) => (await strings.json('publish', ...words)).targets.map(({ status }) => status);

  expect(await statuses('--target=all', '--strict')).toEqual(['failed', 'skipped', 'skipped']);
  expect(await statuses('--target=all', '--dry-run')).toEqual(['failed', 'planned', 'planned']);
  expect(await statuses('--target=hex,swiftpm', '--strict')).toEqual(['failed', 'skipped']);
  expect(uploads).toEqual([]);
  expect(await strings.run('publish', '--target=all')).toMatchInlineSnapshot(`
    "exit 2
    Target   Name          Version  Result
    pypi     acme-strings  1.2.3    failed
    hex      acme_strings  1.2.3    failed
    swiftpm  acme.strings  1.2.3    published
    error[M057_FAN_E001]: pypi: \`uv\` is not on \`PATH\`
    hint: install it, or write the artifacts with \`--no-upload --out DIR\` and upload them from elsewhere
    error[M057_FAN_E007]: hex: Hex answered the upload with status 500
    hint: fix that and run the command again: what is published already is not sent twice"
  `);
  hexIsDown = false;
  expect(await statuses('--target=hex')).toEqual(['published']);
  expect(uploads).toEqual(['/acme/strings/1.2.3', '/packages/acme_strings/releases?replace=false']);
});

test('audit cross-target tells what is missing from what cannot be known', async () => {
  const server = createServer(({ url }, response) =>
    response.writeHead(url.includes('/left/') ? 200 : 404).end('{"checksum":"ab"}'),
  );
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  await using sandbox = await startSandbox({ ...bare, HEX_API_URL: `http://127.0.0.1:${server.address().port}` });
  await sandbox.registry.addAll({
    'left 1.0.0': { '3d': '1', gone: '1' },
    '3d 1.0.0': {},
    'gone 1.0.0': {},
    'tester 1.0.0': {},
  });
  const strings = sandbox.project({
    ...library({ python, beam }, { dependencies: { left: '1' } }),
    devDependencies: { tester: '1' },
  });
  expect(await strings.run('audit', 'cross-target')).toMatchInlineSnapshot(`
    "exit 1
    Target  Package     Downstream  Result
    pypi    3d@1.0.0    3d@1.0.0    unknown
    pypi    gone@1.0.0  gone@1.0.0  unknown
    pypi    left@1.0.0  left@1.0.0  unknown
    hex     3d@1.0.0    -           missing
    hex     gone@1.0.0  gone@1.0.0  missing
    hex     left@1.0.0  left@1.0.0  present

    pypi, 3d@1.0.0: \`pip\` is not on \`PATH\`
    pypi, gone@1.0.0: \`pip\` is not on \`PATH\`
    pypi, left@1.0.0: \`pip\` is not on \`PATH\`
    hex, 3d@1.0.0: \`3d\` cannot be called \`3d\` on hex, which takes two or more lowercase letters, digits and \`_\`, starting with a letter
    1 present, 2 missing, 3 unknown"
  `);
});

test('--emit-ci writes a workflow, and replaces no other', async () => {
  await using sandbox = await startSandbox({ npm_config_registry: 'http://127.0.0.1:1/' });
  sandbox.folder().write({ '.git/HEAD': '' });
  const strings = sandbox.project(
    library(someCode, {
      more: '[targets.publish.nuget]\nuser = "acme"\n[targets.publish.swiftpm]\ngit = "https://example.com/it\'s"',
    }),
  );
  expect(await strings.run('publish', '--emit-ci')).toMatch(
    /^exit 0\nWrote \.\.\/\.github\/workflows\/fan-out\.yml.*\n {2}- run `mochi pkg lock`/,
  );
  expect(sandbox.folder().read('.github/workflows/fan-out.yml')).toMatchInlineSnapshot(`
    "# Before the first run:
    # - set the variable MOCHID_PACKAGE to the git URL or tarball that npm installs mochid from
    # - store the secret MAVEN_CENTRAL_USERNAME
    # - store the secret MAVEN_CENTRAL_PASSWORD
    # - store the secret MAVEN_GPG_KEY
    # - store the secret MAVEN_GPG_PASSPHRASE
    # - store the secret HEX_API_KEY
    # - store the secret SWIFT_GIT_TOKEN
    # - register this workflow as a trusted publisher on npm
    # - register this workflow as a trusted publisher on JSR
    # - register this workflow as a trusted publisher on PyPI
    # - register this workflow as a trusted publisher on NuGet
    # - register this workflow as a trusted publisher on crates.io
    name: Fan-out
    "on":
      push:
        tags:
          - v*
    jobs:
      publish:
        runs-on: ubuntu-latest
        permissions:
          contents: read
          id-token: write
        steps:
          - uses: actions/checkout@v4
            with:
              persist-credentials: false
          - uses: actions/setup-node@v4
            with:
              node-version: 24
          - name: Install
            run: |-
              npm install --global --install-links --allow-git=all --allow-remote=all "$MOCHID_PACKAGE"
              npm install --global deno
              pipx install uv
            env:
              MOCHID_PACKAGE: \${{ vars.MOCHID_PACKAGE }}
          - id: crates
            uses: rust-lang/crates-io-auth-action@v1
          - name: Publish
            working-directory: strings
            run: |-
              git config --global 'credential.https://example.com/it'\\''s.helper' '!f() { echo username=token; echo "password=$SWIFT_GIT_TOKEN"; }; f'
              mochi pkg publish --locked --target=npm,jsr,pypi,maven,nuget,crates,hex,swiftpm
            env:
              MAVEN_CENTRAL_USERNAME: \${{ secrets.MAVEN_CENTRAL_USERNAME }}
              MAVEN_CENTRAL_PASSWORD: \${{ secrets.MAVEN_CENTRAL_PASSWORD }}
              MAVEN_GPG_KEY: \${{ secrets.MAVEN_GPG_KEY }}
              MAVEN_GPG_PASSPHRASE: \${{ secrets.MAVEN_GPG_PASSPHRASE }}
              HEX_API_KEY: \${{ secrets.HEX_API_KEY }}
              SWIFT_GIT_TOKEN: \${{ secrets.SWIFT_GIT_TOKEN }}
              CARGO_REGISTRY_TOKEN: \${{ steps.crates.outputs.token }}
    "
  `);
  expect((await strings.json('publish', '--emit-ci', '--target=hex')).error.code).toBe('M057_FAN_E008');

  const { text } = await strings.json('publish', '--emit-ci=gitlab', '--target=npm,pypi', '--strict', '--dry-run');
  expect(parse(text)['fan-out']).toMatchObject({
    id_tokens: {
      NPM_ID_TOKEN: { aud: 'npm:127.0.0.1' },
      PYPI_ID_TOKEN: { aud: 'pypi' },
      SIGSTORE_ID_TOKEN: { aud: 'sigstore' },
    },
    script: expect.arrayContaining(["cd './strings'", 'mochi pkg publish --locked --target=npm,pypi --strict']),
  });
  expect(sandbox.folder().exists('.gitlab-ci.yml')).toBe(false);
});

test('a package with `publish = false` gets no artifact, plan or workflow', async () => {
  await using sandbox = await startSandbox(bare);
  const strings = sandbox.project(library({ python }, { package: { publish: false } }));
  const before = strings.list();
  for (const words of [[], ['--dry-run'], ['--no-upload', '--out=out'], ['--emit-ci']]) {
    expect((await strings.json('publish', '--target=pypi', ...words)).error.code, `${words}`).toBe('M057_PUB_E011');
  }
  expect(strings.list()).toEqual(before);
});

test('a target that has no code says why', async () => {
  await using sandbox = await startSandbox({ ...bare, MOCHI_COMPILER: process.execPath });
  const app = sandbox.project({
    more: '[targets.python]\nprebuilt = "."\n[targets.rust]\nentrypoint = "src/absent.mochi"',
  });
  const { targets } = await app.json('publish', '--target=pypi,crates', '--no-upload');
  expect(targets.map(({ problem }) => `${problem.code}: ${problem.message}`)).toEqual([
    "M057_FAN_E002: `prebuilt` cannot be the package's own folder",
    'M057_FAN_E002: there is no `rust` code: the target has no `prebuilt` folder, and there is no `src/absent.mochi` to lower',
  ]);
});

test.each([
  [['--target=pipy'], '`pipy` is not a target'],
  [['--target='], '`` is not a target'],
  [['--target=pypi', '--no-upload', '--out=dist/out'], '`--out` is inside the `prebuilt` folder `dist`'],
  [['--target=c'], 'no ecosystem takes the target `c`'],
  [['--target=all'], '`app` opts into no other ecosystem'],
  [['--target=npm', '--unsigned'], '`--unsigned` does not go with `--target`'],
  [['--target=npm', '--offline'], "other ecosystems' registries cannot be reached offline"],
])('publish %j is refused', async (words, message) => {
  await using sandbox = await startSandbox(bare);
  const more = '[targets.python]\nprebuilt = "dist"\n[targets.publish.pypi]\nskip = true';
  expect((await sandbox.project({ more }).json('publish', ...words)).error.message).toBe(message);
});

test.skipIf(process.platform === 'win32')(
  'a back end that does not work is named before anything is resolved',
  async () => {
    await using sandbox = await startSandbox({ MOCHI_REGISTRY: 'http://127.0.0.1:1' });
    const strings = sandbox.project(library({}, { dependencies: { left: '1' } }));
    strings.write({ mochix: '#!/bin/sh\necho unknown target >&2\nexit 1\n' });
    chmodSync(strings.path('mochix'), 0o755);
    const { error } = await strings.withEnv({ MOCHI_BACKEND: strings.path('mochix') }).json('publish', '--target=npm');
    expect(error.message).toMatch(/`mochix build --target=ts` failed\nunknown target$/);
  },
);
