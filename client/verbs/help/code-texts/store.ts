import type { CodeTexts } from './code-text';

export const storeTexts = {
  M057_BLOB_E001: {
    meaning:
      'The bytes that arrived are not the ones that the lock or the index names. Nothing of them was unpacked or kept.',
    cases: [
      [
        'The copy in a registry, mirror or proxy is damaged, or was tampered with.',
        'Tell whoever runs the one that the message names. Do not change the lock to fit.',
      ],
      [
        'The hashes in the lock were edited.',
        '`mochi pkg lock --check` holds them against the index. Restore the lock from version control.',
      ],
    ],
  },
  M057_BLOB_E003: {
    meaning:
      'A package holds only plain files and folders, at paths that stay inside it and work on every system. This one was not installed.',
    cases: [
      [
        'It has a link, a device, a setuid file, a path with `..`, or a name that Windows or macOS cannot hold.',
        'Choose another version, and tell its maintainers. `mochi pkg pack` never writes such a tarball.',
      ],
    ],
  },
  M057_BLOB_E004: {
    meaning: 'One file in the tarball is over 1 GiB, the limit for a whole package.',
    cases: [
      [
        'The package ships huge data, or is meant to fill your disk.',
        'Choose another version, and tell its maintainers.',
      ],
    ],
  },
  M057_BLOB_E005: {
    meaning:
      'A tarball may have 256 MiB packed, 1 GiB unpacked, 100,000 entries, 100,000 zstd blocks and a zstd window of 8 MiB.',
    cases: [
      [
        'The package holds build output or data.',
        'If it is yours, leave that out with `exclude`; `mochi pkg pack --dry-run` lists the files. Else choose another version.',
      ],
      ['Another tool compressed it, with a long window.', 'Pack it again with `mochi pkg pack`.'],
    ],
  },
  M057_BLOB_E006: {
    meaning: "A vendored file or tarball is not what the lock's hash stands for. The message lists each.",
    cases: [
      [
        'A formatter, a search-and-replace or a merge touched the vendor folder.',
        'Run `mochi pkg vendor` to write it again, and keep such tools out of it.',
      ],
      ['You meant to patch the package.', "Copy it elsewhere, and give the copy's `path` in `[workspace.overrides]`."],
    ],
  },
  M057_BLOB_E008: {
    meaning: 'A package is tar in zstd, with `mochi.toml` at its root.',
    cases: [
      [
        'Another tool made it: as gzip, or with a folder around the files.',
        'Make it with `mochi pkg pack`, or tell its maintainers.',
      ],
      ['The file is cut short.', 'Copy it again.'],
    ],
  },
  M057_BLOB_E009: {
    meaning:
      'The package is not the one that was resolved: its own manifest has another name, version or dependencies. It was not installed.',
    cases: [
      [
        'The index line was written by hand, or was tampered with.',
        'Choose another version, and tell whoever runs the registry.',
      ],
      ['The locked commit of a git dependency has no package at the locked path.', 'Run `mochi pkg update PACKAGE`.'],
    ],
  },
  M057_CAP_E005: {
    meaning:
      "The package's own manifest requires other capabilities than the lock shows, and so than you accepted. It was not installed.",
    cases: [
      ['The index misstates what the package requires.', 'Choose another version, and tell whoever runs the registry.'],
      ['The lock was edited.', 'Restore it from version control.'],
    ],
  },
  M057_CACHE_E003: {
    meaning: '`cache verify` found packages in the store that no longer hash as they did.',
    cases: [
      [
        'A file under `.mochi/deps`, which may be a hard link into the store, was edited; or the disk is failing.',
        '`mochi pkg cache verify --repair` removes them, and the next fetch downloads them again.',
      ],
    ],
  },
  M057_OFFLINE_E001: {
    meaning:
      '`--offline`, `--frozen` or `MOCHI_OFFLINE` forbids the network, and what the command needs is not on this machine.',
    cases: [
      [
        'A package, index file or commit was never fetched here, or the cache was cleaned.',
        'Run the command once with the network. For a machine that never has one, commit what `mochi pkg vendor` writes.',
      ],
      ['The command has to reach a service, as `publish` does.', 'Run it without those settings.'],
    ],
  },
  M057_OFFLINE_E003: {
    meaning: 'With `MOCHI_OFFLINE=hard`, nothing may change where packages come from.',
    cases: [
      [
        'The command is one such as `vendor`, `mirror sync` or a change of the registry settings.',
        'Unset `MOCHI_OFFLINE`, or set it to `soft`, which only keeps commands off the network.',
      ],
    ],
  },
  M057_VENDOR_E001: {
    meaning:
      'The lock names a package that the vendor folder does not hold. With `--locked` or `--frozen`, the registry does not stand in.',
    cases: [
      [
        'The lock changed after vendoring, or part of the folder was not committed.',
        'Run `mochi pkg vendor`, and commit the whole folder.',
      ],
    ],
  },
  M057_VENDOR_E002: {
    meaning: 'mochid reads and writes a vendor folder only if it has the `index.json` that `vendor` wrote.',
    cases: [
      ['Nothing is vendored yet, or `index.json` is damaged.', 'Run `mochi pkg vendor`.'],
      ["The folder is another tool's, such as Go's.", 'Name another, as in `mochi pkg vendor mochi-vendor`.'],
    ],
  },
  M057_PUB_E002: {
    meaning: 'A package must install on every system, so it holds only plain files with portable names.',
    cases: [
      [
        'The file is a link or a device, has a name that Windows cannot hold, or differs from another only in case.',
        'Rename or replace it, or leave it out with `exclude` under `[package]` or a `.mochiignore`.',
      ],
    ],
  },
  M057_PUB_E003: {
    meaning: "The paths and patterns that choose a package's files start at its manifest, and stay below it.",
    cases: [
      [
        'A pattern in `include` or `exclude` is absolute, or has `..`.',
        'Write it from the manifest, and copy any file from outside into the package.',
      ],
      ['A pattern starts with `!`.', 'Put it in `exclude`, without the `!`.'],
    ],
  },
  M057_PUB_E004: {
    meaning:
      'A published version never changes, not even once it is yanked. Publishing the same files again is no error.',
    cases: [['The package changed, and `version` did not, or only after its `+`.', 'Raise `version`.']],
  },
  M057_PUB_E005: {
    meaning: 'The manifest in a tarball has to stand alone, and this one would not work for those who install it.',
    cases: [
      ['A `path` or `git` dependency has no `version`.', 'Add one. The tarball keeps the range and drops the source.'],
      ['A `path`, `git` or workspace dependency has no release that fits.', 'Publish that one first.'],
      [
        'A dependency comes from a third registry.',
        'Depend only on packages of the registry that you publish to, and of the default one.',
      ],
      [
        'The tarball or upload was made by another tool, and is not what it claims.',
        'Use `mochi pkg pack` or `mochi pkg publish`.',
      ],
    ],
  },
  M057_REPRO_E002: {
    meaning: '`pack --verify-reproducible` packed twice and got other bytes. The message names each entry and field.',
    cases: [['An editor, a build or a watcher wrote to the package meanwhile.', 'Stop it, and pack again.']],
  },
  M057_REPRO_E005: {
    meaning: '`SOURCE_DATE_EPOCH` is the time to write into tarballs and SBOMs, in whole seconds since 1970.',
    cases: [['It is a date, or is in milliseconds.', 'Set it to what `git log -1 --format=%ct` prints, or unset it.']],
  },
} satisfies CodeTexts;
