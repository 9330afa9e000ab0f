import { readFileSync, renameSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { type Form, mistypedTomlForms, tomlForms } from './forms';
import { manifest, sharingOneRegistry } from './scene';

const project = sharingOneRegistry();
let lock: string;
beforeAll(async () => {
  const { app, call } = project();
  await call('resolve');
  lock = app.read('mochi.lock');
  expect(app.locked()).toEqual(['@corp/right@2.0.0', 'left@1.0.0']);
});

const [header, dependencies] = manifest.split('\n\n');
const layouts = {
  'dotted keys':
    'package.name = "app"\npackage.version = "0.1.0"\ndependencies.left = "^1"\ndependencies."@corp/right" = "^2"\n',
  'dotted versions': `${header}\n[dependencies]\nleft.version = "^1"\n"@corp/right".version = "^2"\n`,
  'a table per dependency': `${header}\n[dependencies.left]\nversion = "^1"\n[dependencies."@corp/right"]\nversion = "^2"\n`,
  'inline tables': `dependencies = { left = { version = "^1" }, "@corp/right" = "^2" }\n${header}\n`,
  'the dependencies first': `${dependencies}\n${header}\n`,
};
const manifests = Object.entries({
  ...Object.fromEntries(Object.entries(tomlForms).map(([name, form]) => [name, form(manifest)])),
  ...layouts,
  ...Object.fromEntries(
    Object.entries(layouts).map(([name, text]) => [
      `${name}, CRLF and no last line end`,
      tomlForms.CRLF(text.trimEnd()),
    ]),
  ),
});

test.each(manifests)(
  'a manifest with %s gives the same lock, and survives `add` and `remove`',
  async (_name, saved) => {
    const { app, call } = project({ 'mochi.toml': saved });
    await call('resolve');
    expect(app.read('mochi.lock')).toBe(lock);
    for (const dev of [false, true]) {
      await call('add', { packages: ['extra'], dev });
      expect(app.locked()).toContain('extra@1.0.0');
      await call('remove', { packages: ['extra'], dev });
      expect(readFileSync(app.path('mochi.toml'))).toEqual(Buffer.from(saved));
    }
    expect(app.read('mochi.lock')).toBe(lock);
  },
);

test.each(['Mes données/été 100% #1', 'cafe\u0301 [old] (2)'])(
  'a project in `%s` works as any other',
  async (folder) => {
    const { app } = project({}, folder);
    await app.must('fetch');
    expect(app.read('mochi.lock')).toBe(lock);
    expect(app.exists('.mochi/deps/left/mochi.toml')).toBe(true);
  },
);

test.each(Object.entries(tomlForms))('a lock with %s is fresh, and keeps its bytes', async (_name, form) => {
  const { app, call } = project({ 'mochi.lock': form(lock) });
  expect(await call('resolve')).toMatchObject({ changed: false });
  await call('fetch', { locked: true });
  expect(readFileSync(app.path('mochi.lock'))).toEqual(Buffer.from(form(lock)));
});

const swap =
  (from: string, to: string): Form =>
  (text) =>
    text.replace(from, to);

test.each([
  ...mistypedTomlForms,
  ['a capital in its name', swap('"app"', '"App"'), '`app`'],
  ['a capital in a dependency', swap('left', 'Left'), '`left`'],
  ['a version as a number', swap('"0.1.0"', '1.0'), 'quotes'],
  ['a range as a number', swap('"^1"', '1.0'), 'quotes'],
  ['a bare range', swap('"^1"', '^1.0'), 'write `"^1.0"`'],
  ['a bare scope', swap('"@corp/right"', '@corp/right'), 'write `"@corp/right"`'],
])('a manifest with %s is refused, with the cause and the place', async (_name, form, cause) => {
  const { app, refusal } = project({ 'mochi.toml': form(manifest) });
  const { message, hint, location } = await refusal('resolve');
  expect(`${message}\n${hint}`).toContain(cause);
  expect(location.file).toBe(app.path('mochi.toml'));
  expect(app.list()).toEqual(['mochi.toml']);
});

test.each(mistypedTomlForms)(
  'a lock with %s is refused, and `--refresh` writes it anew',
  async (_name, form, cause) => {
    const { app, call, refusal } = project({ 'mochi.lock': form(lock) });
    expect(await refusal('resolve')).toMatchObject({
      code: 'M057_LOCK_E004',
      message: expect.stringContaining(cause),
      location: { file: app.path('mochi.lock') },
    });
    await call('resolve', { refresh: true });
    expect(app.read('mochi.lock')).toBe(lock);
  },
);

// Elsewhere the disk may ignore case, and then `Mochi.toml` just works.
test.runIf(process.platform === 'linux').each(['Mochi.toml', 'mochi.toml.txt'])('%s is pointed out', async (name) => {
  const { app, refusal } = project();
  renameSync(app.path('mochi.toml'), app.path(name));
  expect((await refusal('resolve')).hint).toBe(`rename \`${app.path(name)}\` to \`mochi.toml\``);
});
