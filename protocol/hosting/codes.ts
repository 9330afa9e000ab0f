import type { CodeTable } from '../code-table';

export const hostingCodes = {
  M057_INDEX_E006: {
    exitStatus: 1,
    title: 'a mirror differs from its registry',
    meaning: '`audit mirror` found index lines that are not the same in the mirror and in its registry.',
    cases: [
      {
        cause: 'The mirror is behind: it only lacks releases or yanks.',
        fix: 'Run `mochi pkg mirror sync --dest DIR` there.',
      },
      { cause: 'It differs in another way, such as in a hash.', fix: 'Stop using it, and tell whoever runs it.' },
    ],
  },
  M057_MIRROR_E001: {
    exitStatus: 2,
    title: "a registry's packages cannot be listed",
    meaning:
      "To sync or audit a mirror, mochid lists a server's packages from its `feed.jsonl`, and this one has none.",
    cases: [
      { cause: 'The address is not the top of a registry.', fix: 'Correct it.' },
      {
        cause: 'A static server has a folder without a feed.',
        fix: 'Name the folder itself, or serve it with `mochi pkg registry serve`, which gives a feed for any folder.',
      },
    ],
  },
  M057_SERVE_E001: {
    exitStatus: 2,
    title: 'a server cannot start',
    meaning: 'A server, or its database, could not be set up.',
    cases: [
      {
        cause: "The port is in use or reserved, or the host is not this machine's.",
        fix: 'Choose another `--port` or `--host`. `--port 0` takes any free one.',
      },
      {
        cause: 'The certificate or its key cannot be used.',
        fix: 'Give a PEM certificate with `--cert`, and its unencrypted key with `--key`.',
      },
      {
        cause: "The database cannot be written, is too old a PostgreSQL, or has a later mochid's schema.",
        fix: 'Give the registry a database that it owns, or upgrade what the message names.',
      },
    ],
  },
  M057_SERVE_E002: {
    exitStatus: 2,
    title: "a registry's database or object store cannot be used",
    meaning: 'PostgreSQL or the object store failed. A running server answers 503 meanwhile, and recovers by itself.',
    cases: [
      {
        cause: 'It is down or out of reach, or its address, bucket or credentials are wrong.',
        fix: 'Check the one that the message names, and the values of `--database` and `--blobs`.',
      },
    ],
  },
  M057_SERVE_E003: {
    exitStatus: 1,
    title: 'the target of an import or export holds what its source lacks',
    meaning: '`registry import` and `registry export` only add, so they stop rather than lose what the target has.',
    cases: [
      {
        cause: 'The target is the newer of the two, or another registry.',
        fix: 'Copy in the other direction, or into an empty target.',
      },
      {
        cause: 'Something was published to the target during the copy.',
        fix: 'Publish to only one of the two until the copy is complete.',
      },
    ],
  },
} satisfies CodeTable;
