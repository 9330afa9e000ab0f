import type { CodeTable } from '../code-table';

export const apiCodes = {
  M057_API_E001: {
    exitStatus: 1,
    title: 'the version is too low for what changed',
    meaning:
      'Under `semver-check = "deny"`, `publish` compares the API with that of the last release, and refuses a version that would surprise those who depend on it.',
    cases: [
      {
        cause: 'Something was added, removed or changed, as `mochi pkg api diff` shows.',
        fix: 'Run `mochi pkg version`, which sets the version that the API calls for.',
      },
      {
        cause: 'The break is meant, and must go out under this version.',
        fix: 'Set `semver-check = "warn"` under `[package]`.',
      },
    ],
  },
  M057_API_E002: {
    exitStatus: 2,
    title: 'there is no release to compare with',
    meaning: '`api diff` compares the working tree with the last release in the registry that the package goes to.',
    cases: [
      {
        cause: 'The package has never been published there.',
        fix: 'Publish it first, or name its registry with `--registry`.',
      },
    ],
  },
} satisfies CodeTable;
