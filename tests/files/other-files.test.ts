import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mistypedTomlForms, savedForms, tomlForms, undecodableForms } from './forms';
import { sharingOneRegistry } from './scene';

const project = sharingOneRegistry();

describe('user config', () => {
  const url = 'https://corp.example.test';
  const config = {
    'config.toml': '[cache]\nlimit-gb = 0\n',
    'registries.toml': `[[alternate]]\nname = "corp"\nurl = "${url}"\nscopes = ["@other"]\n`,
    'auth.toml': `[origins."${url}"]\ntoken = "hunter2"\n`,
  };
  const saved = (form, ...names) =>
    Object.fromEntries(names.map((name) => [`home/config/${name}`, form(config[name])]));

  test.each(Object.entries(tomlForms))('with %s is read, and survives an edit and its undoing', async (_name, form) => {
    const files = saved(form, 'registries.toml', 'auth.toml');
    const { app, call, refusal } = project(files);
    const { registries } = await call('config/registry/list');
    expect(registries).toContainEqual(expect.objectContaining({ url, scopes: ['@other'], credentials: ['token'] }));

    const other = { name: 'other', url: 'https://other.example.test' };
    await call('config/registry/alternate/add', { ...other, token: 'another' });
    expect((await call('config/registry/list')).registries).toHaveLength(registries.length + 1);
    await call('config/registry/alternate/remove', other);
    await call('config/registry/auth', { url: other.url, remove: true });
    for (const [path, content] of Object.entries(files))
      expect(readFileSync(app.path(path))).toEqual(Buffer.from(content));

    app.write(saved(form, 'config.toml'));
    expect((await refusal('cache/gc', { dryRun: true })).message).toContain(
      '`cache.limit-gb` must be a number above 0',
    );
  });

  test.each(mistypedTomlForms)('with %s is refused with the cause, and never quoted', async (_name, form, cause) => {
    const { app, refusal } = project(saved(form, 'auth.toml'));
    const problem = await refusal('config/registry/list');
    expect(problem).toMatchObject({
      code: 'M057_CONFIG_E001',
      message: expect.stringContaining(cause),
      location: { file: app.path('home/config/auth.toml') },
    });
    expect(JSON.stringify(problem)).not.toContain('hunter2');
  });
});

describe('a `.mochiignore`', () => {
  const patterns = 'src/private.mochi\n# drafts\nbrouillé/\n';
  const sources = { 'src/main.mochi': '', 'src/private.mochi': '', 'src/brouillé/a.mochi': '' };

  test.each(Object.entries({ ...savedForms, 'CR line ends': (text) => text.replaceAll('\n', '\r') }))(
    'with %s keeps the same files back',
    async (_name, form) => {
      const { files } = await project({ ...sources, '.mochiignore': form(patterns) }).call('pack', { dryRun: true });
      expect(files.map(({ path }) => path).filter((path) => path.startsWith('src/'))).toEqual(['src/main.mochi']);
    },
  );

  test.each(undecodableForms)('with %s stops the packing', async (_name, form, cause) => {
    const { app, refusal } = project({ ...sources, '.mochiignore': form(patterns) });
    expect(await refusal('pack')).toMatchObject({
      message: expect.stringContaining(cause),
      location: { file: app.path('.mochiignore') },
    });
  });
});

test("a vendor folder's index is read however it was saved", async () => {
  const { app, call } = project();
  await call('vendor');
  const index = app.read('vendor/index.json');
  for (const form of [...Object.values(savedForms), (text) => JSON.stringify(JSON.parse(text))]) {
    app.write({ 'vendor/index.json': form(index) });
    expect((await call('vendor/verify')).packages).toEqual(['@corp/right@2.0.0', 'left@1.0.0']);
  }
});
