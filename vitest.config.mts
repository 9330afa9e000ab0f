import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const outsideSuites = readdirSync(new URL('tests/outside', import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && entry.name !== 'launcher')
  .map(({ name }) => name);

const outside = (name: string) => ({
  test: { name, include: [`tests/outside/${name}/**/*.test.ts`], testTimeout: 1_200_000, hookTimeout: 1_200_000 },
});

const quick = {
  testTimeout: 60_000,
  hookTimeout: 60_000,
  // A test mostly waits for the commands that it starts, so no core needs to be left over for them.
  maxWorkers: availableParallelism(),
};

/** These areas start no command, or only those that the native launcher leaves to JavaScript. */
const notForLauncher = ['core', 'editor', 'fanout', 'hosting', 'publish', 'outside/!(launcher)'];

export default defineConfig({
  test: {
    globalSetup: 'tests/support/build-first.ts',
    projects: [
      { test: { ...quick, name: 'main', include: ['tests/**/*.test.ts'], exclude: ['tests/outside/**'] } },
      {
        test: {
          ...quick,
          name: 'launcher',
          include: ['tests/**/*.test.ts'],
          exclude: notForLauncher.map((area) => `tests/${area}/**`),
          env: { MOCHID_TEST_LAUNCHER: 'native' },
        },
      },
      ...outsideSuites.map(outside),
    ],
  },
});
