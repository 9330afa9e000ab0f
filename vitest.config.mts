import { defineConfig } from 'vitest/config';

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
        },
      },
      ...['shells', 'install', 'faults', 'schemas', 'signing', 'nginx', 'vscode', 'compiler', 'fanout', 'cluster'].map(
        outside,
      ),
    ],
  },
});
