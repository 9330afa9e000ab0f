import type { CodeTable } from '../code-table';

export const registriesCodes = {
  M057_BLOB_E002: {
    exitStatus: 2,
    title: 'a download keeps failing',
    meaning: 'A tarball or its signature could not be downloaded. The message lists each attempt.',
    cases: [
      {
        cause: 'The connection keeps breaking, or the server keeps failing.',
        fix: 'Run the command again, which keeps the packages that have arrived. `attempts` and `idle-timeout-seconds` under `[network]` in `config.toml` give it longer.',
      },
    ],
  },
  M057_BLOB_E007: {
    exitStatus: 2,
    title: 'the registry lacks a tarball that its index names',
    meaning: 'The registry has no file under the hash that the lock or its own index gives.',
    cases: [
      {
        cause: 'The lock was made with another registry.',
        fix: '`mochi pkg config registry list` shows which is in force.',
      },
      { cause: 'The registry was copied without all of `blobs/`.', fix: 'Restore the file, or tell whoever runs it.' },
    ],
  },
  M057_CONFIG_E001: {
    exitStatus: 2,
    title: 'a user config file or a network setting is malformed',
    meaning: '`config.toml`, `registries.toml`, `auth.toml` or a network variable cannot be used.',
    cases: [
      {
        cause: 'The file is not TOML, or a value is of the wrong kind.',
        fix: 'Correct it, or remove it to get the defaults.',
      },
      {
        cause: 'Other users have access to `auth.toml`.',
        fix: 'Give it mode 600, and replace any token that they may have seen.',
      },
      {
        cause: 'A proxy variable is no `http:` or `https:` address, or `MOCHI_INDEX_PARALLELISM` is no number above 0.',
        fix: 'Correct it, or unset it.',
      },
    ],
  },
  M057_CONFIG_E002: {
    exitStatus: 2,
    title: 'a registry address is malformed',
    meaning:
      "A registry's address is an `https:` URL, a `file:` URL or a path. The message says where this one is set.",
    cases: [
      { cause: 'It is plain `http:`, which is for loopback only.', fix: 'Use `https:`.' },
      {
        cause: 'It is empty, has a query, or has another scheme.',
        fix: "Write only the address of the registry's top.",
      },
    ],
  },
  M057_CONFIG_E003: {
    exitStatus: 2,
    title: 'no registry has that name',
    meaning: 'A dependency, the lock or a flag names an alternate registry that is not set up here.',
    cases: [
      {
        cause: "It is in a teammate's user config and not in yours.",
        fix: 'Run `mochi pkg config registry alternate add NAME URL`, or put a `[[registry.alternate]]` in the root manifest for everyone.',
      },
      { cause: 'The name is mistyped.', fix: '`mochi pkg config registry list` shows the names.' },
    ],
  },
  M057_INDEX_E001: {
    exitStatus: 2,
    title: 'a folder registry cannot be read',
    meaning: 'The registry is a folder, and it or a file in it cannot be read.',
    cases: [
      {
        cause: 'The path is wrong. A relative one in `MOCHI_REGISTRY` starts from the working folder.',
        fix: '`mochi pkg config registry list` shows it and where it is set.',
      },
      { cause: 'There is no registry yet.', fix: 'Create one with `mochi pkg registry init DIR`.' },
      { cause: 'Its disk is not mounted, or you may not read it.', fix: 'Fix that, and run the command again.' },
    ],
  },
  M057_INDEX_E002: {
    exitStatus: 2,
    title: 'an index line is malformed',
    meaning:
      "An index file, feed, `config.json` or search reply is not in the registry's format. A bad line is never skipped, since that could change which version is chosen.",
    cases: [
      {
        cause: "The address is not a registry's, or a proxy answers with a page of its own.",
        fix: 'Check it with `mochi pkg doctor`.',
      },
      {
        cause: 'The file was edited by hand, or is past a limit.',
        fix: 'Fix the line shown, or tell whoever runs the registry.',
      },
    ],
  },
  M057_INDEX_E004: {
    exitStatus: 2,
    title: 'a registry cannot be reached',
    meaning: 'A request to a registry failed for good. The message lists each attempt.',
    cases: [
      {
        cause: 'The network, a proxy or the server is down.',
        fix: '`mochi pkg doctor` tries each registry. `--offline` works from the cache.',
      },
      {
        cause: 'The address is wrong, or none is set and the built-in one is used.',
        fix: '`mochi pkg config registry list` shows it, and `mochi pkg config registry default URL` sets it.',
      },
    ],
  },
  M057_INDEX_E005: {
    exitStatus: 2,
    title: 'a registry keeps limiting the rate of requests',
    meaning: 'The registry answered 429 until the attempts were used up.',
    cases: [
      {
        cause: 'Many jobs share one address, or the limit is low.',
        fix: 'Try again later, lower `MOCHI_INDEX_PARALLELISM`, or keep a mirror with `mochi pkg mirror sync --dest DIR`.',
      },
    ],
  },
  M057_INDEX_E007: {
    exitStatus: 2,
    title: 'neither a registry nor its mirrors gave a usable answer',
    meaning: 'No source gave an answer that can be trusted. The message has what each one said.',
    cases: [
      {
        cause: 'The registry is down, and its mirrors are down too or lack the package.',
        fix: '`mochi pkg doctor` tries each. `--offline` works from the cache.',
      },
      {
        cause: 'A server sent other bytes under the same ETag.',
        fix: 'Run the command again, and tell whoever runs the registry or its cache.',
      },
    ],
  },
  M057_INDEX_E008: {
    exitStatus: 1,
    title: 'the registry has no such package',
    meaning: 'The registry answered, and does not have that package or version.',
    cases: [
      {
        cause: 'The name is mistyped, or lacks its scope: `json` is not `@mochi/json`.',
        fix: 'Look for it with `mochi pkg search WORD`. `mochi pkg info PACKAGE` lists the versions.',
      },
      {
        cause: 'It is in another registry, or is not published yet.',
        fix: '`mochi pkg config registry list` shows which are asked.',
      },
    ],
  },
  M057_INDEX_E009: {
    exitStatus: 2,
    title: 'the registry has removed the package',
    meaning: 'The registry answered 410: the package was taken down. No mirror is asked for it.',
    cases: [
      {
        cause: 'Whoever runs the registry removed it, perhaps as malware.',
        fix: 'Find out why. Depend on another package, or replace this one in `[workspace.overrides]`.',
      },
    ],
  },
  M057_INDEX_E010: {
    exitStatus: 2,
    title: 'a release depends on a source that an index cannot name',
    meaning: 'A release may depend only on versions in its own registry or the default one.',
    cases: [
      {
        cause: 'A dependency has a `path`, a `git` address or a third registry.',
        fix: 'Depend on a version from the same registry, or on one with `registry = "default"`.',
      },
    ],
  },
  M057_NET_E001: {
    exitStatus: 2,
    title: 'a secure connection cannot be set up',
    meaning: 'TLS failed. Certificate checks cannot be turned off.',
    cases: [
      {
        cause: 'A company proxy or a private registry has a certificate authority of its own.',
        fix: 'Name its PEM file in `NODE_EXTRA_CA_CERTS`.',
      },
      {
        cause: 'The certificate has expired or is for another host, or the port does not speak TLS.',
        fix: "Check the address and this machine's clock, then tell whoever runs the server.",
      },
      {
        cause: 'The server wants a client certificate.',
        fix: 'Run `mochi pkg config registry auth URL --cert FILE --key FILE`.',
      },
    ],
  },
  M057_NET_E002: {
    exitStatus: 2,
    title: 'a server or proxy refuses access',
    meaning: 'The server was reached and wants other credentials. No mirror is tried in its place.',
    cases: [
      {
        cause: 'There is no token for that origin, or it has expired.',
        fix: 'Run `mochi pkg login URL`, with `--username NAME` where a proxy in front wants a password.',
      },
      {
        cause: 'The package is missing, on a host that says so with status 403, as S3 does without `s3:ListBucket`.',
        fix: 'Grant that permission, or list the host in `hosts-without-404` under `[network]` in `config.toml`.',
      },
      {
        cause: 'The proxy refuses the request.',
        fix: 'Check the user and password in `HTTPS_PROXY`, or add the host to `NO_PROXY`.',
      },
    ],
  },
  M057_NET_E003: {
    exitStatus: 2,
    title: 'a registry answers with a web page',
    meaning:
      'HTML came in place of an index file. The package may be missing, but no older version is chosen on a guess.',
    cases: [
      {
        cause: 'The package is missing, on a host that then sends its home page.',
        fix: 'Put a `404.html` at the top of the site, or list the host in `hosts-without-404` under `[network]` in `config.toml`.',
      },
      {
        cause: 'A sign-in page stands in the way, or the address is no registry.',
        fix: 'Sign in, or correct the address.',
      },
    ],
  },
} satisfies CodeTable;
