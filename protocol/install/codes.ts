import type { CodeTable } from '../code-table';

export const installCodes = {
  M057_BLOB_E001: {
    exitStatus: 1,
    title: 'a tarball does not match its hash',
    meaning:
      'The bytes that arrived are not the ones that the lock or the index names. Nothing of them was unpacked or kept.',
    cases: [
      {
        cause: 'The copy in a registry, mirror or proxy is damaged, or was tampered with.',
        fix: 'Tell whoever runs the one that the message names. Do not change the lock to fit.',
      },
      {
        cause: 'The hashes in the lock were edited.',
        fix: '`mochi pkg lock --check` checks them against the index. Restore the lock from version control.',
      },
    ],
  },
  M057_BLOB_E003: {
    exitStatus: 2,
    title: 'a tarball holds an entry that is not safe to unpack',
    meaning:
      'A package holds only plain files and folders, at paths that stay inside it and work on every system. This one was not installed.',
    cases: [
      {
        cause: 'It has a link, a device, a setuid file, a path with `..`, or a name that Windows or macOS cannot hold.',
        fix: 'Choose another version, and tell its maintainers. `mochi pkg pack` never writes such a tarball.',
      },
    ],
  },
  M057_BLOB_E004: {
    exitStatus: 2,
    title: 'a file in a tarball is too large',
    meaning: 'One file in the tarball is over 1 GiB, the limit for a whole package.',
    cases: [
      {
        cause: 'The package ships huge data, or is meant to fill your disk.',
        fix: 'Choose another version, and tell its maintainers.',
      },
    ],
  },
  M057_BLOB_E005: {
    exitStatus: 2,
    title: 'a tarball is over a size limit',
    meaning:
      'A tarball may have 256 MiB packed, 1 GiB unpacked, 100,000 entries, 100,000 zstd blocks and a zstd window of 8 MiB.',
    cases: [
      {
        cause: 'The package holds build output or data.',
        fix: 'If it is yours, leave that out with `exclude`; `mochi pkg pack --dry-run` lists the files. Else choose another version.',
      },
      { cause: 'Another tool compressed it, with a long window.', fix: 'Pack it again with `mochi pkg pack`.' },
    ],
  },
  M057_BLOB_E006: {
    exitStatus: 1,
    title: 'the vendor folder differs from the lock',
    meaning: "A vendored file or tarball is not what the lock's hash stands for. The message lists each.",
    cases: [
      {
        cause: 'A formatter, a search-and-replace or a merge touched the vendor folder.',
        fix: 'Run `mochi pkg vendor` to write it again, and keep such tools out of it.',
      },
      {
        cause: 'You meant to patch the package.',
        fix: "Copy it elsewhere, and give the copy's `path` in `[workspace.overrides]`.",
      },
    ],
  },
  M057_BLOB_E008: {
    exitStatus: 2,
    title: 'a tarball is malformed',
    meaning: 'A package is tar in zstd, with `mochi.toml` at its root.',
    cases: [
      {
        cause: 'Another tool made it: as gzip, or with a folder around the files.',
        fix: 'Make it with `mochi pkg pack`, or tell its maintainers.',
      },
      { cause: 'The file is cut short.', fix: 'Copy it again.' },
    ],
  },
  M057_BLOB_E009: {
    exitStatus: 1,
    title: 'the manifest in a tarball disagrees with the index or the lock',
    meaning:
      'The package is not the one that was resolved: its own manifest has another name, version or dependencies. It was not installed.',
    cases: [
      {
        cause: 'The index line was written by hand, or was tampered with.',
        fix: 'Choose another version, and tell whoever runs the registry.',
      },
      {
        cause: 'The locked commit of a git dependency has no package at the locked path.',
        fix: 'Run `mochi pkg update PACKAGE`.',
      },
    ],
  },
  M057_CACHE_E003: {
    exitStatus: 1,
    title: 'the store is damaged',
    meaning: '`cache verify` found packages in the store that no longer hash as they did.',
    cases: [
      {
        cause:
          'A file under `.mochi/deps`, which may be a hard link into the store, was edited; or the disk is failing.',
        fix: '`mochi pkg cache verify --repair` removes them, and the next fetch downloads them again.',
      },
    ],
  },
  M057_CAP_E005: {
    exitStatus: 1,
    title: 'the capabilities in a tarball differ from those that were accepted',
    meaning:
      "The package's own manifest requires other capabilities than the lock shows, and so than you accepted. It was not installed.",
    cases: [
      {
        cause: 'The index misstates what the package requires.',
        fix: 'Choose another version, and tell whoever runs the registry.',
      },
      { cause: 'The lock was edited.', fix: 'Restore it from version control.' },
    ],
  },
  M057_OFFLINE_E001: {
    exitStatus: 2,
    title: 'something needed is not available offline',
    meaning:
      '`--offline`, `--frozen` or `MOCHI_OFFLINE` forbids the network, and what the command needs is not on this machine.',
    cases: [
      {
        cause: 'A package, index file or commit was never fetched here, or the cache was cleaned.',
        fix: 'Run the command once with the network. For a machine that never has one, commit what `mochi pkg vendor` writes.',
      },
      { cause: 'The command has to reach a service, as `publish` does.', fix: 'Run it without those settings.' },
    ],
  },
  M057_OFFLINE_E003: {
    exitStatus: 2,
    title: 'the command is refused while `MOCHI_OFFLINE` is `hard`',
    meaning: 'With `MOCHI_OFFLINE=hard`, nothing may change where packages come from.',
    cases: [
      {
        cause: 'The command is one such as `vendor`, `mirror sync` or a change of the registry settings.',
        fix: 'Unset `MOCHI_OFFLINE`, or set it to `soft`, which only keeps commands off the network.',
      },
    ],
  },
  M057_VENDOR_E001: {
    exitStatus: 1,
    title: 'the vendor folder lacks a locked package',
    meaning:
      'The lock names a package that the vendor folder does not hold. With `--locked` or `--frozen`, the registry does not stand in.',
    cases: [
      {
        cause: 'The lock changed after vendoring, or part of the folder was not committed.',
        fix: 'Run `mochi pkg vendor`, and commit the whole folder.',
      },
    ],
  },
  M057_VENDOR_E002: {
    exitStatus: 2,
    title: 'the folder is not a usable vendor folder',
    meaning: 'mochid reads and writes a vendor folder only if it has the `index.json` that `vendor` wrote.',
    cases: [
      { cause: 'Nothing is vendored yet, or `index.json` is damaged.', fix: 'Run `mochi pkg vendor`.' },
      {
        cause: "The folder is another tool's, such as Go's.",
        fix: 'Name another, as in `mochi pkg vendor mochi-vendor`.',
      },
    ],
  },
} satisfies CodeTable;
