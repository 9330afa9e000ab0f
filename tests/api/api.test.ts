import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const main = (text) => ({ 'src/main.mochi': text });
const about = { description: 'Shapes', license: 'MIT', repository: 'https://example.test/geo' };
const first = `/// A place.
export type Point {
  /// Eastwards.
  x: int
  y: int
  fun norm(): int { return x }
}
export type Shape = Circle(r: int) | Dot
type Box { side: int }
export let unit = 1
/// Reads \`x,y\`.
export fun parse(text: string): Point { return Point { x: 1, y: 2 } }
export fun boxed(): Box { return Box { side: 1 } }
`;
const second = first.replace('(text: string)', '(text: string, strict: bool)').replace('| Dot', '| Dot | Line');

test('an author sees the API, is stopped from a dishonest version, and is given the right one', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('geo', '1.2.0', { files: main(first) });
  const root = sandbox.folder('repo');
  root.write({ 'mochi.toml': '[workspace]\nmembers = ["geo", "app"]\n' });
  const declare = { name: 'geo', version: '1.2.1', package: { ...about, 'semver-check': 'deny' } };
  const geo = root.at('geo').declare({ ...declare, files: { ...main(second), 'README.md': '# geo' } });
  const app = root.at('app').declare({ dependencies: { geo: { path: '../geo', version: '^1.2' } } });
  await root.must('lock');

  expect(await sandbox.folder().run('api', 'geo')).toMatchInlineSnapshot(`
    "exit 0
    geo 1.2.0

    /// A place.
    type Point { x: int, y: int }
      /// Eastwards.
      x: int
      fun norm(): int

    type Shape = Circle(r: int) | Dot

    let unit: int

    /// Reads \`x,y\`.
    fun parse(text: string): Point

    fun boxed(): Box

    Not exported, but reached through the above

    type Box { side: int }"
  `);
  expect(await geo.run('api', 'diff')).toMatchInlineSnapshot(`
    "exit 1
    geo 1.2.0 -> the working tree: a major change
      breaking changed function \`parse\`
               was fun parse(text: string): Point
               now fun parse(text: string, strict: bool): Point
      breaking added variant \`Line\`: a \`match\` on \`Shape\` must now cover it
    1.2.1 is too low: this calls for 2.0.0; \`mochi pkg version\` sets that"
  `);
  expect(await geo.run('publish')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_API_E001]: \`geo\` 1.2.1 is too low: its API calls for 2.0.0, a major change from 1.2.0
      changed function \`parse\`
      added variant \`Line\`: a \`match\` on \`Shape\` must now cover it
     --> mochi.toml:3:11
    3 | version = "1.2.1"
      |           ^^^^^^^
    hint: \`mochi pkg api diff\` shows all that changed, and \`mochi pkg version 2.0.0\` sets the version"
  `);
  expect(await geo.run('version')).toMatchInlineSnapshot(`
    "exit 0
    geo 1.2.0 -> the working tree: a major change
      breaking changed function \`parse\`
               was fun parse(text: string): Point
               now fun parse(text: string, strict: bool): Point
      breaking added variant \`Line\`: a \`match\` on \`Shape\` must now cover it
    Changed the version of geo from 1.2.1 to 2.0.0
    Changed geo from ^1.2 to ^2.0.0 in ../app/mochi.toml"
  `);
  expect(app.read('mochi.toml')).toContain('"^2.0.0"');
  expect(await geo.json('version')).toMatchObject({ from: '2.0.0', to: '2.0.0' });
  await geo.must('publish', '--locked');
  expect(await app.json('api', 'diff', 'geo@1.2.0', 'geo@2.0.0')).toMatchObject({
    required: 'major',
    isEnough: true,
    changes: [
      { item: 'parse', kind: 'changed', breaking: true },
      { item: 'Line', kind: 'added', breaking: true },
    ],
  });

  geo.declare({ name: 'geo', version: '1.2.1', package: about });
  app.declare({});
  expect(await geo.run('publish')).toMatch(/^exit 0\n[\s\S]*warning: `geo` 1.2.1 is too low: its API calls for 2.0.0/);
  expect((await app.json('api', 'diff')).error.code).toBe('M057_API_E002');
});

test('members that share a version move together, and no lock is made for it', async () => {
  await using sandbox = await startSandbox();
  const inheriting = (name, more = '') => `[package]\nname = "${name}"\nversion.workspace = true\n${more}`;
  const root = sandbox.folder('repo');
  root.write({
    'mochi.toml': `[workspace]\nmembers = ["a", "b"]\n[workspace.package]\nversion = "0.3.1" # all\n[workspace.dependencies]\na = { path = "a", version = "=0.3.1" }\n`,
    'a/mochi.toml': inheriting('a'),
    'b/mochi.toml': inheriting('b', '[dependencies]\na.workspace = true\n'),
  });
  const before = root.read('mochi.toml');
  await root.must('version', 'minor', '-p', 'b', '--dry-run');
  expect(root.read('mochi.toml')).toBe(before);
  await root.must('version', 'minor', '-p', 'b');
  expect(root.read('mochi.toml')).toBe(before.replaceAll('0.3.1', '0.4.0'));
  expect(root.exists('mochi.lock')).toBe(false);
});

test('a user is told which lines an upgrade or a fix breaks', async () => {
  await using sandbox = await startSandbox();
  const { registry } = sandbox;
  const third = second.replace('  y: int\n', '  z: int\n').replace('side: int', 'edge: int');
  await registry.add('geo', '1.0.0', { files: main(first) });
  await registry.add('geo', '2.0.0', { files: main(third) });
  await registry.add('calm', '1.0.0', { files: main('export fun used() {}\nexport fun unused() {}') });
  await registry.add('calm', '2.0.0', { files: main('export fun used() {}') });
  await registry.add('maps', '1.0.0', { dependencies: { geo: '2' } });
  const source = `import "geo"
import "calm"
calm.used()
let p = geo.parse("1,2")
print(p.x, p.norm(), geo.unit)
print(p.y)
fun origin(): geo.Point {
  return geo.Point { x: 0, y: 0 }
}
fun size(s: geo.Shape): int {
  let known = match s { geo.Circle(r) => r  _ => 0 }
  return match s {
    Circle(r) => r
    Dot => 0
  }
}
let box = geo.boxed()
print(box.side)
`;
  const app = sandbox.project({ dependencies: { geo: '1', calm: '1' }, files: main(source) });
  await app.must('lock');
  expect(await app.run('outdated', '--impact')).toMatchInlineSnapshot(`
    "exit 0
    Package  Current  Allowed  Reachable  Newest  Held back by
    calm     1.0.0    1.0.0    2.0.0      2.0.0   your manifest depends on calm ^1
    geo      1.0.0    1.0.0    2.0.0      2.0.0   your manifest depends on geo ^1

    geo 2.0.0 breaks 5 lines:
      src/main.mochi:4 \`parse\` is now \`fun parse(text: string, strict: bool): Point\`
      src/main.mochi:6 \`Point.y\` is removed
      src/main.mochi:8 \`Point.y\` is removed
      src/main.mochi:8 \`Point.z\` is new, and a literal of \`Point\` must now give it
      src/main.mochi:12 \`Line\` is new, and a \`match\` on \`Shape\` must now cover it
      src/main.mochi:18 \`Box.side\` is removed
    Nothing that this project uses has changed in calm 2.0.0
    Allowed: within your ranges, by \`mochi pkg update\`. Reachable: with them raised, by \`mochi pkg upgrade\`."
  `);
  expect((await app.json('outdated', '--impact')).packages).toMatchObject([
    { name: 'calm', breaks: [] },
    { name: 'geo', breaks: expect.arrayContaining([expect.objectContaining({ item: 'parse', line: 4 })]) },
  ]);
  expect(await app.run('upgrade', 'calm')).toContain('Nothing that this project uses has changed in calm 2.0.0');
  expect(await app.run('upgrade', '--dry-run')).toContain('geo 2.0.0 breaks 5 lines:');

  app.declare({ dependencies: { geo: '1', calm: '2', maps: '1' } });
  const { fixes } = (await app.json('lock')).error;
  expect(fixes.map(({ title, breaks }) => [title, breaks?.length])).toMatchInlineSnapshot(`
    [
      [
        "raise \`geo\` from 1 to ^2.0.0",
        6,
      ],
      [
        "allow several majors of \`geo\`",
        undefined,
      ],
      [
        "remove \`geo\`",
        9,
      ],
      [
        "remove \`maps\`",
        undefined,
      ],
    ]
  `);
  expect(await app.run('lock')).toContain('breaks 5 lines of your code, first main.mochi:4: `parse` is now');
});

test('a type that is handed over by another package counts, and a release that cannot be had is said to be unknown', async () => {
  await using sandbox = await startSandbox();
  const { registry } = sandbox;
  await registry.add('geo', '1.0.0', { files: main(first) });
  await registry.add('geo', '2.0.0', { files: main(first.replace('  y: int\n', '')) });
  const maps = 'import "geo"\nexport fun home(): geo.Point { return geo.parse("") }';
  await registry.add('maps', '1.0.0', { dependencies: { geo: '1' }, files: main(maps) });
  await registry.add('maps', '2.0.0', { line: { b3: '0'.repeat(64) } });
  const files = main('import "maps"\nlet p = maps.home()\nprint(p.y)');
  const app = sandbox.project({ dependencies: { maps: '1' }, files });
  const [geo, unknown] = (await app.json('outdated', '--impact')).packages;
  expect(geo.breaks).toMatchObject([{ item: 'Point.y', file: app.path('src/main.mochi'), line: 3 }]);
  expect(unknown).not.toHaveProperty('breaks');
  expect(unknown.impactUnknown).toContain('tarball');
});

test('an audit says whether an advisory reaches the project, and how', async () => {
  await using sandbox = await startSandbox();
  const { registry } = sandbox;
  await registry.add('geo', '1.0.0', { files: main(first) });
  const maps =
    'import "geo"\nexport fun home(): int {\n  let p = geo.parse("")\n  return p.x\n}\nexport fun run(): any { return eval("1") }';
  await registry.add('maps', '1.0.0', { dependencies: { geo: '1' }, files: main(maps) });
  const affected = [
    {
      package: { ecosystem: 'Mochi', name: 'geo' },
      versions: ['1.0.0'],
      ecosystem_specific: { functions: ['Point.norm'] },
    },
  ];
  const feed = sandbox.folder('feed');
  feed.write({
    'A-1.yaml': 'id: A-1\npackage: geo\nversions: "<2"\nfunctions: [parse]\n',
    'A-2.json': JSON.stringify({ id: 'A-2', modified: '2026-01-01T00:00:00Z', affected }),
  });
  const app = sandbox
    .project({ dependencies: { maps: '1' }, files: main('import "maps"\nprint(maps.home())') })
    .withEnv({ MOCHI_ADVISORIES: feed.dir });
  expect(await app.run('audit')).toMatchInlineSnapshot(`
    "exit 1
    unknown geo 1.0.0: A-1
      through  app -> maps 1.0.0 -> geo 1
      called   top-level code (app) src/main.mochi:2
               home (maps) .mochi/deps/maps/src/main.mochi:3
               parse (geo) .mochi/deps/geo/src/main.mochi:12

    unknown geo 1.0.0: A-2
      through  app -> maps 1.0.0 -> geo 1
      called   no: nothing in your code leads to Point.norm

    Audited 2 packages against 2 advisories: 2 vulnerabilities, 1 not called
    \`mochi pkg audit fix\` finds the smallest change that clears them"
  `);
  expect(app.exists('.mochi')).toBe(false);
  const [result] = JSON.parse((await app.exec('audit', '--sarif')).stdout).runs[0].results;
  expect(result.codeFlows[0].threadFlows[0].locations.map(({ location }) => location.message.text)).toEqual([
    'top-level code (app)',
    'home (maps)',
    'parse (geo)',
  ]);

  const verdicts = async (...flags) => {
    const { hits, exit_code } = await app.json('audit', ...flags);
    return [...hits.map(({ called }) => called), exit_code];
  };
  expect(await verdicts('--called-only')).toEqual([true, false, 1]);
  app.write(main('import "maps"\nprint(1)'));
  expect(await verdicts()).toEqual([false, false, 1]);
  expect(await verdicts('--called-only')).toEqual([false, false, 0]);
  app.write(main('import "maps"\nprint(maps.run())'));
  expect(await verdicts('--called-only')).toEqual([null, null, 1]);
  app.write(main('print(maps.'));
  expect(await verdicts('--called-only')).toEqual([null, null, 1]);
});
