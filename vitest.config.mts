import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const outsideSuites = readdirSync(new URL('tests/outside', import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

const outside = (name: string) => ({
  test: { name, include: [`tests/outside/${name}/**/*.test.ts`], testTimeout: 1_200_000, hookTimeout: 1_200_000 },
});

export default defineConfig({
  test: {
    globalSetup: 'tests/support/build-first.ts',
    projects: [
      {
        test: {
          name: 'main',
          include: ['tests/**/*.test.ts'],
          exclude: ['tests/outside/**'],
          testTimeout: 60_000,
          hookTimeout: 60_000,
          // A test mostly waits for the commands that it starts, so no core needs to be left over for them.
          maxWorkers: availableParallelism(),
        },
      },
      ...outsideSuites.map(outside),
    ],
  },
});
