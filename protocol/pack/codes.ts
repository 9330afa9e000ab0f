import type { CodeTable } from '../code-table';

export const packCodes = {
  M057_PUB_E002: {
    exitStatus: 2,
    title: 'a file cannot go into a tarball',
    meaning: 'A package must install on every system, so it holds only plain files with portable names.',
    cases: [
      {
        cause:
          'The file is a device, or a link to a folder or out of the repository, or has a name that Windows cannot hold, or differs from another only in case.',
        fix: 'Rename or replace it, or leave it out with `exclude` under `[package]` or a `.mochiignore`.',
      },
    ],
  },
  M057_PUB_E003: {
    exitStatus: 2,
    title: 'a file pattern leaves the package',
    meaning: "The paths and patterns that choose a package's files start at its manifest, and stay below it.",
    cases: [
      {
        cause: 'A pattern in `include` or `exclude` is absolute, or has `..`.',
        fix: 'Write it from the manifest, and copy any file from outside into the package.',
      },
      { cause: 'A pattern starts with `!`.', fix: 'Put it in `exclude`, without the `!`.' },
    ],
  },
  M057_PUB_E005: {
    exitStatus: 2,
    title: 'the manifest cannot be published',
    meaning: 'The manifest in a tarball has to stand alone, and this one would not work for those who install it.',
    cases: [
      {
        cause: 'A `path` or `git` dependency has no `version`.',
        fix: 'Add one. The tarball keeps the range and drops the source.',
      },
      { cause: 'A `path`, `git` or workspace dependency has no release that fits.', fix: 'Publish that one first.' },
      {
        cause: 'A dependency comes from a third registry.',
        fix: 'Depend only on packages of the registry that you publish to, and of the default one.',
      },
      {
        cause: 'The tarball or upload was made by another tool, and is not what it claims.',
        fix: 'Use `mochi pkg pack` or `mochi pkg publish`.',
      },
    ],
  },
  M057_REPRO_E002: {
    exitStatus: 1,
    title: 'two builds of a tarball differ',
    meaning: '`pack --verify-reproducible` packed twice and got other bytes. The message names each entry and field.',
    cases: [
      { cause: 'An editor, a build or a watcher wrote to the package meanwhile.', fix: 'Stop it, and pack again.' },
    ],
  },
  M057_REPRO_E005: {
    exitStatus: 2,
    title: '`SOURCE_DATE_EPOCH` is not a time',
    meaning: '`SOURCE_DATE_EPOCH` is the time to write into tarballs and SBOMs, in whole seconds since 1970.',
    cases: [
      {
        cause: 'It is a date, or is in milliseconds.',
        fix: 'Set it to what `git log -1 --format=%ct` prints, or unset it.',
      },
    ],
  },
} satisfies CodeTable;
