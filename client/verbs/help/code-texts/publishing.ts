import type { CodeTexts } from './code-text';

export const publishingTexts = {
  M057_PUB_E001: {
    meaning:
      'A published package needs a `description`, a `license`, a `repository`, a readme and an entry file. The message lists all that is missing.',
    cases: [
      [
        'This is its first release, and `new` writes only the entry file.',
        'Add the keys under `[package]` and a `README.md`, then check with `mochi pkg publish --dry-run`.',
      ],
    ],
  },
  M057_PUB_E006: {
    meaning: 'The registry could not tell from the token who is asking.',
    cases: [
      [
        'The token has expired, was used before, or is for another address.',
        "Run the job again. Use the registry's public address, which is the token's audience.",
      ],
      [
        'The registry does not trust its issuer, or the job was started by `pull_request_target` or `workflow_run`.',
        'Publish from a `push` or `release` job, on a CI service that the registry trusts.',
      ],
      ['`MOCHI_TOKEN` is wrong, or the registry takes no static token.', 'Correct it, or unset it.'],
    ],
  },
  M057_PUB_E008: {
    meaning: 'A publish, yank or registration got no usable answer. Running it again is always safe.',
    cases: [
      ['The network or the server failed.', 'Run the command again.'],
      [
        'The address is a mirror, or a server that is read-only.',
        'Name the registry itself. Its server needs `--writable`.',
      ],
      ['The registry says that it stored other bytes than were sent.', 'Tell whoever runs it.'],
    ],
  },
  M057_PUB_E009: {
    meaning: 'The registry gives out no name that could be mistaken for another.',
    cases: [
      [
        'It differs from a taken one only in `-`, `_` or letters that look alike.',
        'Choose another, or publish under a scope of your own.',
      ],
      ['The scope is reserved, as `@mochi` and `@std` are.', 'Choose another, or ask whoever runs the registry.'],
    ],
  },
  M057_PUB_E010: {
    meaning: 'The request is past a limit that whoever runs the registry has set.',
    cases: [
      [
        'The tarball is too large: over 50 MiB by default.',
        '`mochi pkg pack --dry-run` lists the files, and `exclude` leaves some out.',
      ],
      ['One identity made too many requests in a minute.', 'Wait, and run the command again.'],
    ],
  },
  M057_PUB_E011: {
    meaning: 'A package with `publish = false` goes to no registry. `publish --workspace` passes over it.',
    cases: [['It was private, and is now meant to be published.', 'Remove that key from `[package]`.']],
  },
  M057_SIG_E001: {
    meaning: 'Signing and publishing need an OIDC token, from the CI job or from a sign-in with a browser.',
    cases: [
      ['The job may not ask for one.', 'Give it `id-token: write` on GitHub, or `id_tokens` on GitLab.'],
      [
        'There is neither a CI job nor a terminal.',
        'Run it in a terminal. A private registry may take `MOCHI_TOKEN` with `--unsigned`.',
      ],
      ['The sign-in was refused or left unfinished, or its issuer is down.', 'Run the command again.'],
    ],
  },
  M057_SIG_E002: {
    meaning:
      'Fulcio turns an identity token into a short-lived signing certificate, and did not. Nothing was uploaded.',
    cases: [
      [
        "It does not trust the token's issuer, or the token has expired.",
        'Run the job again. A CI service of your own needs a Fulcio that trusts it.',
      ],
      ['It is down, or `MOCHI_FULCIO_URL` is wrong.', 'Check the address in the message, and try again later.'],
    ],
  },
  M057_SIG_E003: {
    meaning:
      'Rekor, the transparency log, did not record a signature or answer a look-up. Nothing is published without its entry.',
    cases: [['It is down, or `MOCHI_REKOR_URL` is wrong.', 'Check the address in the message, and try again later.']],
  },
  M057_SIG_E004: {
    meaning: 'A package that should be signed has no bundle that proves these bytes, name and version.',
    cases: [
      [
        'Its registry has a Sigstore of its own, or your trust root is old.',
        'Name that root in `MOCHI_SIGSTORE_ROOTS`, or run `mochi pkg audit roots`.',
      ],
      [
        'A registry, mirror or vendor folder has lost or changed the bundle.',
        'Do not use that copy. Tell whoever keeps it, or run `mochi pkg vendor` again.',
      ],
      [
        '`--strict-sigstore` met an unsigned package.',
        'Move to a signed version, which `mochi pkg info PACKAGE` shows.',
      ],
      [
        'You are publishing unsigned where the registry, or an earlier release, demands a signature.',
        "Publish through the registry's server, without `--unsigned`.",
      ],
    ],
  },
  M057_SIG_E005: {
    meaning: "The log's proof in the bundle does not hold, or the log no longer has that entry.",
    cases: [
      [
        'The bundle is from a log that your trust root does not list.',
        'Name the right root in `MOCHI_SIGSTORE_ROOTS`, or run `mochi pkg audit roots`.',
      ],
      [
        'The bundle or the log was tampered with.',
        'Do not use the package. Keep the bundle as evidence, and tell whoever runs the log.',
      ],
    ],
  },
  M057_SIG_E006: {
    meaning: 'The identity is sound, and is not the one that is expected for this package.',
    cases: [
      [
        'You are publishing from a repository, workflow or environment that is not registered.',
        'Have an owner run `mochi pkg publish register` for the identity in the message.',
      ],
      ["The manifest's `[provenance]` names another publisher.", 'Publish from there, or change that table.'],
      [
        'A fetched package is signed by another than the `signer` in the lock.',
        'Do not use it, and tell whoever runs the registry.',
      ],
    ],
  },
  M057_SIG_E007: {
    meaning: 'Only an owner of a package or scope may change who owns and publishes it.',
    cases: [
      [
        'Someone else has registered the name, or you signed in as another identity.',
        'Sign in as an owner, or have one add you with `mochi pkg publish register --as-owner --email ADDRESS`.',
      ],
      [
        'The registry is private, or the package has releases and no owner.',
        'Ask whoever runs the registry to make you its owner.',
      ],
    ],
  },
  M057_SIG_E008: {
    meaning:
      'Signatures are checked against a Sigstore trust root, which could not be read or updated. A failed update keeps the one in use.',
    cases: [
      ['`MOCHI_SIGSTORE_ROOTS` does not name a `trusted_root.json`.', 'Correct it, or unset it.'],
      ['The root lists no service that is valid now.', 'Run `mochi pkg audit roots`.'],
      [
        'The TUF repository is out of reach, expired or badly signed.',
        'Check the network and the clock. A repository of your own needs `--tuf-root` beside `--tuf-url`.',
      ],
    ],
  },
  M057_SIG_E009: {
    meaning:
      '`audit roots` was offered older metadata than it has seen, which could bring back a revoked key. The root in use is kept.',
    cases: [
      [
        'A cache on the way is stale, the repository was restored from a backup, or someone is replaying old files.',
        'Try again later, and tell whoever runs the repository.',
      ],
    ],
  },
  M057_REPRO_E003: {
    meaning: 'The published tarball is not what its git tag packs to. The message names each entry that differs.',
    cases: [
      [
        'It was published from a folder with uncommitted or generated files, or the tag was moved.',
        'Read the differences. If it is yours, publish the next version from a clean checkout of its tag.',
      ],
      ['Code was added that is not in the repository.', 'Do not use it, and tell whoever runs the registry.'],
    ],
  },
  M057_REPRO_E004: {
    meaning:
      "`rebuild` looks for the source in the package's `repository`, at a tag such as `v1.2.3`. Nothing was compared.",
    cases: [
      [
        'There is no `https:` repository, the tag has another form, or the package is not at that tag.',
        'Name the source with `mochi pkg rebuild --from-source REPO@TAG`.',
      ],
    ],
  },
} satisfies CodeTexts;
