import type { Project } from '../../support/project';
import type { Sandbox } from '../../support/sandbox';

export interface Scene {
  /** Run in the folder `app`. */
  words: string[];
  /** Leaves the state that every trial starts from a copy of. The registry is shared, and only read. */
  prepare(sandbox: Sandbox): Promise<unknown>;
  /** Where the work is done, if it can be anywhere but in the command's own process. */
  worker?: 'daemon' | 'server';
}

export const serverWords = [
  ...['registry', 'serve', '--local', 'published', '--max-age', '0', '--writable', '--allow-unsigned'],
  ...['--write-auth', 'bearer:secret', '--issuer', 'github=http://127.0.0.1:1'],
];

async function publishVersion(version: string, { registry }: Sandbox) {
  const files = { 'src/deep/more.mochi': `let version = "${version}"\n` };
  await registry.add('left', version, { dependencies: { '@corp/right': version }, files });
  await registry.add('@corp/right', version, { files });
}

/** A project that has run `words`, and whose manifest has since moved on to later versions. */
async function upgraded(sandbox: Sandbox, ...words: string[]) {
  await publishVersion('1.0.0', sandbox);
  const app = sandbox.project({ dependencies: { left: '^1' } });
  await app.must(...words);
  await publishVersion('2.0.0', sandbox);
  return app.declare({ dependencies: { left: '^2' } });
}

/** A library with one release in the folder `published`, and the next one ready. */
async function library(sandbox: Sandbox) {
  const files = { 'src/main.mochi': 'export fun one(): int {\n  return 1\n}\n', 'README.md': '# app\n' };
  const details = { description: 'A library', license: 'MIT', repository: 'https://example.test/app' };
  const declare = (version: string): Project => sandbox.project({ version, package: details, files });
  sandbox.folder('published');
  await declare('1.0.0').must('publish', '--registry', '../published');
  declare('1.1.0');
}

export const scenes: Record<string, Scene> = {
  add: {
    words: ['add', 'left'],
    worker: 'daemon',
    async prepare(sandbox) {
      await publishVersion('1.0.0', sandbox);
      await sandbox.project().must('lock');
    },
  },
  fetch: { words: ['fetch'], worker: 'daemon', prepare: (sandbox) => upgraded(sandbox, 'fetch') },
  'first vendor': {
    words: ['vendor', 'third-party'],
    worker: 'daemon',
    prepare: (sandbox) => upgraded(sandbox, 'lock'),
  },
  'later vendor': { words: ['vendor'], worker: 'daemon', prepare: (sandbox) => upgraded(sandbox, 'vendor') },
  'mirror sync': {
    words: ['mirror', 'sync', '--dest', '../mirror'],
    prepare: (sandbox) => upgraded(sandbox, 'mirror', 'sync', '--dest', '../mirror'),
  },
  'publish to a folder': { words: ['publish', '--registry', '../published'], prepare: library },
  'publish to a server': { words: ['publish', '--unsigned'], worker: 'server', prepare: library },
};
