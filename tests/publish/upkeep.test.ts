import { expect, test } from 'vitest';
import { deprecationChanges } from '../../daemon/services/hosting';
import { listAdvisory } from '../../daemon/services/hosting/admission/advisories';
import { startSandbox } from '../support/sandbox';

test('on a folder, a deprecation and an advisory reach every command that tells of a yank', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  await sandbox.registry.addAll({ 'old 1.0.0': {}, 'fresh 1.0.0': {} });
  const app = sandbox.project({ dependencies: { old: '1' } });
  app.write({ 'a.yaml': 'id: CORP-1\npackage: old\naffected: "<2"\n', 'bad.yaml': 'id: CORP-2\npackage: old\n' });
  expect(await app.run('deprecate', 'old', '--successor', 'frseh')).toContain('`frseh` is not in the registry');
  await app.must('deprecate', 'old', 'too slow', '--successor', 'fresh');
  expect(await app.run('advisory', 'add', 'bad.yaml')).toMatch(/^exit 2\n.*M057_ADV_E003.*bad\.yaml/s);
  await app.must('advisory', 'add', 'a.yaml');

  const fetched = await app.run('fetch');
  expect(fetched).toContain('warning: `old@1.0.0` is deprecated in favour of `fresh`: "too slow"');
  expect(fetched).toContain('run `mochi pkg add fresh`, then `mochi pkg remove old`');
  const audited = await app.run('audit', '--fail-on', 'none,deprecated');
  expect(audited).toMatch(/^exit 1\n.*CORP-1.*deprecated old 1\.0\.0 in favour of fresh: too slow/s);
  expect(sandbox.folder().exists('registry.sqlite')).toBe(false);
});

test('a deprecation changes the lines in its range that do not say so yet, and keeps their other keys', () => {
  const lines = [{ v: '2.0.0' }, { v: '1.1.0', later: 1 }, { v: '1.0.0', dp: { message: 'no' } }];
  const changed = (change: object) =>
    deprecationChanges('a', lines, { undo: false, ...change }).map(({ line }) => line);
  expect(changed({ range: '<2', message: 'no' })).toEqual([{ v: '1.1.0', later: 1, dp: { message: 'no' } }]);
  expect(changed({ undo: true })).toEqual([{ v: '1.0.0' }]);
  expect(() => changed({ range: '^3', message: 'no' })).toThrow('has no `a@^3`');
  expect(() => changed({})).toThrow('must say why');
});

test("an advisory's lines replace its old ones, and the others stay as they were written", () => {
  const index = Buffer.from('{"id": "A", "later": 1}\r\n{"id":"B","package":"x"}\r\n{"id":"B","package":"y"}');
  const listed = `${listAdvisory(index, { id: 'B', packages: ['z'], bytes: Buffer.from('text') })}`;
  expect(listed).toMatch(/^\{"id": "A", "later": 1\}\n\{"id":"B","package":"z","sha":"[\da-f]{64}"\}\n$/);
});
