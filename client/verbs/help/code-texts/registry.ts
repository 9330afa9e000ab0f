import type { CodeTexts } from './code-text';

export const registryTexts = {
  M057_INDEX_E001: {
    meaning: 'The registry is a folder, and it or a file in it cannot be read.',
    cases: [
      [
        'The path is wrong. A relative one in `MOCHI_REGISTRY` starts from the working folder.',
        '`mochi pkg config registry list` shows it and where it is set.',
      ],
      ['There is no registry yet.', 'Create one with `mochi pkg registry init DIR`.'],
      ['Its disk is not mounted, or you may not read it.', 'Mend that, and run the command again.'],
    ],
  },
  M057_INDEX_E002: {
    meaning:
      "An index file, feed, `config.json` or search reply is not in the registry's format. A bad line is never passed over, since that could change which version is chosen.",
    cases: [
      [
        "The address is not a registry's, or a proxy answers with a page of its own.",
        'Check it with `mochi pkg doctor`.',
      ],
      ['The file was edited by hand, or is past a limit.', 'Mend the line shown, or tell whoever runs the registry.'],
    ],
  },
  M057_INDEX_E004: {
    meaning: 'A request to a registry failed for good. The message lists each attempt.',
    cases: [
      [
        'The network, a proxy or the server is down.',
        '`mochi pkg doctor` tries each registry. `--offline` works from the cache.',
      ],
      [
        'The address is wrong, or none is set and the built-in one is used.',
        '`mochi pkg config registry list` shows it, and `mochi pkg config registry default URL` sets it.',
      ],
    ],
  },
  M057_INDEX_E005: {
    meaning: 'The registry answered 429 until the attempts were used up.',
    cases: [
      [
        'Many jobs share one address, or the limit is low.',
        'Try again later, lower `MOCHI_INDEX_PARALLELISM`, or keep a mirror with `mochi pkg mirror sync --dest DIR`.',
      ],
    ],
  },
  M057_INDEX_E006: {
    meaning: '`audit mirror` found index lines that are not the same in the mirror and in its registry.',
    cases: [
      ['The mirror is behind: it only lacks releases or yanks.', 'Run `mochi pkg mirror sync --dest DIR` there.'],
      ['It differs in another way, such as in a hash.', 'Stop using it, and tell whoever runs it.'],
    ],
  },
  M057_INDEX_E007: {
    meaning: 'No source gave an answer that can be trusted. The message has what each one said.',
    cases: [
      [
        'The registry is down, and its mirrors are down too or lack the package.',
        '`mochi pkg doctor` tries each. `--offline` works from the cache.',
      ],
      [
        'A server sent other bytes under the same ETag.',
        'Run the command again, and tell whoever runs the registry or its cache.',
      ],
    ],
  },
  M057_INDEX_E008: {
    meaning: 'The registry answered, and does not have that package or version.',
    cases: [
      [
        'The name is mistyped, or lacks its scope: `json` is not `@mochi/json`.',
        'Look for it with `mochi pkg search WORD`. `mochi pkg info PACKAGE` lists the versions.',
      ],
      [
        'It is in another registry, or is not published yet.',
        '`mochi pkg config registry list` shows which are asked.',
      ],
    ],
  },
  M057_INDEX_E009: {
    meaning: 'The registry answered 410: the package was taken down. No mirror is asked for it.',
    cases: [
      [
        'Whoever runs the registry removed it, perhaps as malware.',
        'Find out why. Depend on another package, or replace this one in `[workspace.overrides]`.',
      ],
    ],
  },
  M057_INDEX_E010: {
    meaning: 'A release may depend only on versions in its own registry or the default one.',
    cases: [
      [
        'A dependency has a `path`, a `git` address or a third registry.',
        'Depend on a version from the same registry, or on one with `registry = "default"`.',
      ],
    ],
  },
  M057_BLOB_E002: {
    meaning: 'A tarball or its signature could not be downloaded. The message lists each attempt.',
    cases: [
      [
        'The connection keeps breaking, or the server keeps failing.',
        'Run the command again, which keeps the packages that have arrived. `attempts` and `idle-timeout-seconds` under `[network]` in `config.toml` give it longer.',
      ],
    ],
  },
  M057_BLOB_E007: {
    meaning: 'The registry has no file under the hash that the lock or its own index gives.',
    cases: [
      ['The lock was made with another registry.', '`mochi pkg config registry list` shows which is in force.'],
      ['The registry was copied without all of `blobs/`.', 'Restore the file, or tell whoever runs it.'],
    ],
  },
  M057_NET_E001: {
    meaning: 'TLS failed. Certificate checks cannot be turned off.',
    cases: [
      [
        'A company proxy or a private registry has a certificate authority of its own.',
        'Name its PEM file in `NODE_EXTRA_CA_CERTS`.',
      ],
      [
        'The certificate has expired or is for another host, or the port does not speak TLS.',
        "Check the address and this machine's clock, then tell whoever runs the server.",
      ],
      ['The server wants a client certificate.', 'Run `mochi pkg config registry auth URL --cert FILE --key FILE`.'],
    ],
  },
  M057_NET_E002: {
    meaning: 'The server was reached and wants other credentials. No mirror is tried in its place.',
    cases: [
      [
        'There is no token for that origin, or it has expired.',
        'Give one on stdin to `mochi pkg config registry auth URL --token -`.',
      ],
      [
        'The proxy refuses the request.',
        'Check the user and password in `HTTPS_PROXY`, or add the host to `NO_PROXY`.',
      ],
    ],
  },
  M057_MIRROR_E001: {
    meaning:
      "To sync or audit a mirror, mochid lists a server's packages from its `feed.jsonl`, and this one has none.",
    cases: [
      ['The address is not the top of a registry.', 'Correct it.'],
      [
        'A static server has a folder without a feed.',
        'Name the folder itself, or serve it with `mochi pkg registry serve`, which gives a feed for any folder.',
      ],
    ],
  },
  M057_SERVE_E001: {
    meaning: 'A server, or its database, could not be set up.',
    cases: [
      [
        "The port is in use or reserved, or the host is not this machine's.",
        'Choose another `--port` or `--host`. `--port 0` takes any free one.',
      ],
      [
        'The certificate or its key cannot be used.',
        'Give a PEM certificate with `--cert`, and its unencrypted key with `--key`.',
      ],
      [
        "The database cannot be written, is too old a PostgreSQL, or has a later mochid's schema.",
        'Give the registry a database that it owns, or upgrade what the message names.',
      ],
    ],
  },
  M057_SERVE_E002: {
    meaning: 'PostgreSQL or the object store failed. A running server answers 503 meanwhile, and recovers by itself.',
    cases: [
      [
        'It is down or out of reach, or its address, bucket or credentials are wrong.',
        'Check the one that the message names, and the values of `--database` and `--blobs`.',
      ],
    ],
  },
  M057_SERVE_E003: {
    meaning: '`registry import` and `registry export` only add, so they stop rather than lose what the target has.',
    cases: [
      [
        'The target is the newer of the two, or another registry.',
        'Copy in the other direction, or into an empty target.',
      ],
      [
        'Something was published to the target during the copy.',
        'Publish to only one of the two until the copy is complete.',
      ],
    ],
  },
  M057_CONFIG_E001: {
    meaning: '`config.toml`, `registries.toml`, `auth.toml` or a network variable cannot be used.',
    cases: [
      ['The file is not TOML, or a value is of the wrong kind.', 'Correct it, or remove it to get the defaults.'],
      ['Other users have access to `auth.toml`.', 'Give it mode 600, and replace any token that they may have seen.'],
      [
        'A proxy variable is no `http:` or `https:` address, or `MOCHI_INDEX_PARALLELISM` is no number above 0.',
        'Correct it, or unset it.',
      ],
    ],
  },
  M057_CONFIG_E002: {
    meaning:
      "A registry's address is an `https:` URL, a `file:` URL or a path. The message says where this one is set.",
    cases: [
      ['It is plain `http:`, which is for loopback only.', 'Use `https:`.'],
      ['It is empty, has a query, or has another scheme.', "Write only the address of the registry's top."],
    ],
  },
  M057_CONFIG_E003: {
    meaning: 'A dependency, the lock or a flag names an alternate registry that is not set up here.',
    cases: [
      [
        "It is in a teammate's user config and not in yours.",
        'Run `mochi pkg config registry alternate add NAME URL`, or put a `[[registry.alternate]]` in the root manifest for everyone.',
      ],
      ['The name is mistyped.', '`mochi pkg config registry list` shows the names.'],
    ],
  },
} satisfies CodeTexts;
