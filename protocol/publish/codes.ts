import type { CodeTable } from '../code-table';

export const publishCodes = {
  M057_PUB_E001: {
    exitStatus: 2,
    title: 'the manifest lacks what a published package needs',
    meaning:
      'A published package needs a `description`, a `license`, a `repository`, a readme and an entry file. The message lists all that is missing.',
    cases: [
      {
        cause: 'This is its first release, and `new` writes only the entry file.',
        fix: 'Add the keys under `[package]` and a `README.md`, then check with `mochi pkg publish --dry-run`.',
      },
    ],
  },
  M057_PUB_E004: {
    exitStatus: 1,
    title: 'the version is already published with other content',
    meaning:
      'A published version never changes, not even once it is yanked. Publishing the same files again is no error.',
    cases: [{ cause: 'The package changed, and `version` did not, or only after its `+`.', fix: 'Raise `version`.' }],
  },
  M057_PUB_E006: {
    exitStatus: 2,
    title: 'the registry does not accept the token',
    meaning: 'The registry could not tell from the token who is asking.',
    cases: [
      {
        cause: 'The token has expired, was used before, or is for another address.',
        fix: "Run the job again. Use the registry's public address, which is the token's audience.",
      },
      {
        cause:
          'The registry does not trust its issuer, or the job was started by `pull_request_target` or `workflow_run`.',
        fix: 'Publish from a `push` or `release` job, on a CI service that the registry trusts.',
      },
      { cause: '`MOCHI_TOKEN` is wrong, or the registry takes no static token.', fix: 'Correct it, or unset it.' },
    ],
  },
  M057_PUB_E008: {
    exitStatus: 2,
    title: 'the registry did not take the request',
    meaning: 'A publish, yank or registration got no usable answer. Running it again is always safe.',
    cases: [
      { cause: 'The network or the server failed.', fix: 'Run the command again.' },
      {
        cause: 'The address is a mirror, or a server that is read-only.',
        fix: 'Name the registry itself. Its server needs `--writable`.',
      },
      { cause: 'The registry says that it stored other bytes than were sent.', fix: 'Tell whoever runs it.' },
    ],
  },
  M057_PUB_E009: {
    exitStatus: 1,
    title: 'the name is reserved, or looks like another',
    meaning: 'The registry gives out no name that could be mistaken for another.',
    cases: [
      {
        cause: 'It differs from a taken one only in `-`, `_` or letters that look alike.',
        fix: 'Choose another, or publish under a scope of your own.',
      },
      {
        cause: 'The scope is reserved, as `@mochi` and `@std` are.',
        fix: 'Choose another, or ask whoever runs the registry.',
      },
    ],
  },
  M057_PUB_E010: {
    exitStatus: 2,
    title: 'the registry limits the size or the rate of uploads',
    meaning: 'The request is past a limit that whoever runs the registry has set.',
    cases: [
      {
        cause: 'The tarball is too large: over 50 MiB by default.',
        fix: '`mochi pkg pack --dry-run` lists the files, and `exclude` leaves some out.',
      },
      { cause: 'One identity made too many requests in a minute.', fix: 'Wait, and run the command again.' },
    ],
  },
  M057_PUB_E011: {
    exitStatus: 2,
    title: 'the package is marked as not for publishing',
    meaning: 'A package with `publish = false` goes to no registry. `publish --workspace` skips it.',
    cases: [{ cause: 'It was private, and is now meant to be published.', fix: 'Remove that key from `[package]`.' }],
  },
  M057_REPRO_E003: {
    exitStatus: 1,
    title: 'a rebuild differs from the published tarball',
    meaning: 'The published tarball is not what its git tag packs to. The message names each entry that differs.',
    cases: [
      {
        cause: 'It was published from a folder with uncommitted or generated files, or the tag was moved.',
        fix: 'Read the differences. If it is yours, publish the next version from a clean checkout of its tag.',
      },
      {
        cause: 'Code was added that is not in the repository.',
        fix: 'Do not use it, and tell whoever runs the registry.',
      },
    ],
  },
  M057_REPRO_E004: {
    exitStatus: 2,
    title: 'the source of a release cannot be found',
    meaning:
      "`rebuild` looks for the source in the package's `repository`, at a tag such as `v1.2.3`. Nothing was compared.",
    cases: [
      {
        cause: 'There is no `https:` repository, the tag has another form, or the package is not at that tag.',
        fix: 'Name the source with `mochi pkg rebuild --from-source REPO@TAG`.',
      },
    ],
  },
  M057_SIG_E001: {
    exitStatus: 2,
    title: 'no identity token is available',
    meaning: 'Signing and publishing need an OIDC token, from the CI job or from a sign-in with a browser.',
    cases: [
      { cause: 'The job may not ask for one.', fix: 'Give it `id-token: write` on GitHub, or `id_tokens` on GitLab.' },
      {
        cause: 'There is neither a CI job nor a terminal.',
        fix: 'Run it in a terminal. A private registry may take `MOCHI_TOKEN` with `--unsigned`.',
      },
      { cause: 'The sign-in was refused or left unfinished, or its issuer is down.', fix: 'Run the command again.' },
    ],
  },
  M057_SIG_E002: {
    exitStatus: 2,
    title: 'Fulcio gives no certificate',
    meaning:
      'Fulcio turns an identity token into a short-lived signing certificate, and did not. Nothing was uploaded.',
    cases: [
      {
        cause: "It does not trust the token's issuer, or the token has expired.",
        fix: 'Run the job again. A CI service of your own needs a Fulcio that trusts it.',
      },
      {
        cause: 'It is down, or `MOCHI_FULCIO_URL` is wrong.',
        fix: 'Check the address in the message, and try again later.',
      },
    ],
  },
  M057_SIG_E003: {
    exitStatus: 2,
    title: 'Rekor cannot be used',
    meaning:
      'Rekor, the transparency log, did not record a signature or answer a look-up. Nothing is published without its entry.',
    cases: [
      {
        cause: 'It is down, or `MOCHI_REKOR_URL` is wrong.',
        fix: 'Check the address in the message, and try again later.',
      },
    ],
  },
  M057_SIG_E004: {
    exitStatus: 1,
    title: 'a signature is missing or does not verify',
    meaning: 'A package that should be signed has no bundle that proves these bytes, name and version.',
    cases: [
      {
        cause: 'Its registry has a Sigstore of its own, or your trust root is old.',
        fix: 'Name that root in `MOCHI_SIGSTORE_ROOTS`, or run `mochi pkg audit roots`.',
      },
      {
        cause: 'A registry, mirror or vendor folder has lost or changed the bundle.',
        fix: 'Do not use that copy. Tell whoever keeps it, or run `mochi pkg vendor` again.',
      },
      {
        cause: '`--strict-sigstore` met an unsigned package.',
        fix: 'Move to a signed version, which `mochi pkg info PACKAGE` shows.',
      },
      {
        cause: 'You are publishing unsigned where the registry, or an earlier release, demands a signature.',
        fix: "Publish through the registry's server, without `--unsigned`.",
      },
    ],
  },
  M057_SIG_E005: {
    exitStatus: 1,
    title: 'the transparency log does not confirm a signature',
    meaning: "The log's proof in the bundle does not hold, or the log no longer has that entry.",
    cases: [
      {
        cause: 'The bundle is from a log that your trust root does not list.',
        fix: 'Name the right root in `MOCHI_SIGSTORE_ROOTS`, or run `mochi pkg audit roots`.',
      },
      {
        cause: 'The bundle or the log was tampered with.',
        fix: 'Do not use the package. Keep the bundle as evidence, and tell whoever runs the log.',
      },
    ],
  },
  M057_SIG_E006: {
    exitStatus: 1,
    title: 'the signer is not the one that is registered or locked',
    meaning: 'The identity is sound, and is not the one that is expected for this package.',
    cases: [
      {
        cause: 'You are publishing from a repository, workflow or environment that is not registered.',
        fix: 'Have an owner run `mochi pkg publish register` for the identity in the message.',
      },
      {
        cause: "The manifest's `[provenance]` names another publisher.",
        fix: 'Publish from there, or change that table.',
      },
      {
        cause: 'A fetched package is signed by another than the `signer` in the lock.',
        fix: 'Do not use it, and tell whoever runs the registry.',
      },
    ],
  },
  M057_SIG_E007: {
    exitStatus: 1,
    title: 'only an owner may make that change',
    meaning: 'Only an owner of a package or scope may change who owns and publishes it.',
    cases: [
      {
        cause: 'Someone else has registered the name, or you signed in as another identity.',
        fix: 'Sign in as an owner, or have one add you with `mochi pkg publish register --as-owner --email ADDRESS`.',
      },
      {
        cause: 'The registry is private, or the package has releases and no owner.',
        fix: 'Ask whoever runs the registry to make you its owner.',
      },
    ],
  },
  M057_SIG_E008: {
    exitStatus: 2,
    title: 'the trust root cannot be used',
    meaning:
      'Signatures are checked against a Sigstore trust root, which could not be read or updated. A failed update keeps the one in use.',
    cases: [
      { cause: '`MOCHI_SIGSTORE_ROOTS` does not name a `trusted_root.json`.', fix: 'Correct it, or unset it.' },
      { cause: 'The root lists no service that is valid now.', fix: 'Run `mochi pkg audit roots`.' },
      {
        cause: 'The TUF repository is out of reach, expired or badly signed.',
        fix: 'Check the network and the clock. A repository of your own needs `--tuf-root` beside `--tuf-url`.',
      },
    ],
  },
  M057_SIG_E009: {
    exitStatus: 1,
    title: "the trust root's repository went back to an older version",
    meaning:
      '`audit roots` was offered older metadata than it has seen, which could bring back a revoked key. The root in use is kept.',
    cases: [
      {
        cause:
          'A cache on the way is stale, the repository was restored from a backup, or someone is replaying old files.',
        fix: 'Try again later, and tell whoever runs the repository.',
      },
    ],
  },
} satisfies CodeTable;
