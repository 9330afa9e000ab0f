import type { CodeTable } from '../code-table';

export const dependenciesCodes = {
  M057_LOCK_E001: {
    exitStatus: 1,
    title: 'the lock is missing, or older than the manifest',
    meaning:
      'The command may not write `mochi.lock`, as with `--check`, `--locked` or `--frozen`, and the lock was not made from these manifests.',
    cases: [
      {
        cause: 'A manifest was changed without locking, or the lock was never committed.',
        fix: 'Run `mochi pkg lock`, and commit the lock.',
      },
      {
        cause: 'The lock has merge-conflict markers.',
        fix: 'Resolve `mochi.toml`, then run `mochi pkg lock`, which keeps the pins of both sides.',
      },
    ],
  },
  M057_LOCK_E002: {
    exitStatus: 1,
    title: 'the lock is not a solution',
    meaning:
      'The lock was made from these manifests, and yet a package is missing, unused or out of range, or differs from the index. A newer release is never the cause.',
    cases: [
      { cause: 'The lock was edited, or merged by hand.', fix: 'Run `mochi pkg lock`, and read the diff.' },
      {
        cause: 'The registry has other hashes, capabilities or another signer for a locked version.',
        fix: 'Check that it is the registry that the lock was made with. If it is, find out why before you lock again.',
      },
    ],
  },
  M057_LOCK_E003: {
    exitStatus: 2,
    title: 'the lock has a newer format',
    meaning: "The lock's `version` is above the one that this mochid reads. It is left as it is.",
    cases: [{ cause: 'Someone locked the project with a later mochid.', fix: 'Upgrade mochid.' }],
  },
  M057_LOCK_E004: {
    exitStatus: 2,
    title: 'the lock is malformed',
    meaning: '`mochi.lock` is not TOML, has a value of the wrong form, or is no regular file of at most 64 MiB.',
    cases: [
      {
        cause: 'It was edited by hand, or cut short.',
        fix: 'Restore it from version control. `mochi pkg lock --refresh` writes it anew, with the newest versions.',
      },
    ],
  },
  M057_LOCK_E005: {
    exitStatus: 2,
    title: 'the lock lacks a required key',
    meaning: '`mochi.lock`, or a package in it, lacks a key such as `version` or a hash.',
    cases: [
      {
        cause: 'Lines were lost in an edit or a merge.',
        fix: 'Restore it from version control. `mochi pkg lock --refresh` writes it anew, with the newest versions.',
      },
    ],
  },
  M057_LOCK_E006: {
    exitStatus: 1,
    title: 'a package gains a capability that is not accepted',
    meaning:
      'A package that stays in the lock would be able to do more than before, itself or through a dependency. Nothing was written.',
    cases: [
      {
        cause: 'A new release needs more, such as `net.dial`. A hijacked release looks the same.',
        fix: 'Read what changed. If you trust it, add `--accept-capabilities=PACKAGE` to the command; else keep the range below that release.',
      },
    ],
  },
  M057_LOCK_E007: {
    exitStatus: 1,
    title: 'a package has lost or changed its signer',
    meaning:
      'The lock pins who signed each package, and the new choice is signed by someone else or by nobody. Nothing was written.',
    cases: [
      {
        cause:
          'Its repository or publishing workflow was renamed or handed over, or someone else has published under its name.',
        fix: 'Confirm the change with its maintainers, then add `--accept-signers=PACKAGE` to the command.',
      },
    ],
  },
  M057_LOCK_E008: {
    exitStatus: 1,
    title: 'a locked version has other hashes',
    meaning:
      'A published version should never change, and the index has other hashes for one that is locked. Nothing was written.',
    cases: [
      {
        cause: 'The command uses another registry than the lock was made with.',
        fix: '`mochi pkg config registry list` shows which is in force.',
      },
      {
        cause: 'The registry was built again, or was tampered with.',
        fix: 'Find out which. If the new bytes are sound, add `--accept-hashes=PACKAGE` to the command.',
      },
    ],
  },
  M057_LOCK_E009: {
    exitStatus: 1,
    title: 'the project does not depend on that package',
    meaning: 'The command names a package, or a version, that is not where it looked.',
    cases: [
      {
        cause: 'The name is mistyped, or lacks its scope.',
        fix: '`mochi pkg tree` shows what the project depends on.',
      },
      {
        cause: '`remove` names an indirect dependency, or one in another table.',
        fix: '`mochi pkg why PACKAGE` shows what needs it, and where that is declared.',
      },
    ],
  },
  M057_LOCK_E010: {
    exitStatus: 2,
    title: 'a manifest or the lock changed while resolving',
    meaning:
      'The files on disk are no longer those that were solved. Nothing was written, so the other change is not lost.',
    cases: [{ cause: 'An editor, git or another command wrote them in the meantime.', fix: 'Run the command again.' }],
  },
  M057_LOCK_E011: {
    exitStatus: 1,
    title: 'the registry cannot serve a locked version',
    meaning: 'The registry itself was asked, past every cache and mirror. No other version is chosen unless you ask.',
    cases: [
      {
        cause: 'The lock was made with another registry, or this one is a copy that is behind.',
        fix: '`mochi pkg config registry list` shows which one is in use.',
      },
      { cause: 'The release was deleted.', fix: '`mochi pkg update PACKAGE` chooses again.' },
      { cause: 'It was locked by a later mochid, and this one cannot read its index line.', fix: 'Upgrade mochid.' },
    ],
  },
  M057_LOCK_E012: {
    exitStatus: 1,
    title: 'a package would come from another source',
    meaning: "A package of the same name in another place may be anybody's. Nothing was written.",
    cases: [
      {
        cause: 'The lock, or a path or git dependency, uses a private registry that is not configured here.',
        fix: '`mochi pkg config registry alternate add NAME URL --scope @SCOPE`.',
      },
      { cause: 'A key such as `scopes` or `registry` is misspelt in the manifest.', fix: 'Correct the key.' },
      {
        cause: 'The package has really moved, or a new release of its dependent takes it from elsewhere.',
        fix: 'Name the source in the manifest, or add `--accept-sources=PACKAGE` to the command.',
      },
    ],
  },
  M057_SOLVER_E001: {
    exitStatus: 2,
    title: 'the solver ran out of time',
    meaning: 'A solve stops after 60 seconds. It is not known whether there is a solution.',
    cases: [{ cause: 'Wide ranges, such as `*`, make it try very many old releases.', fix: 'Give them lower bounds.' }],
  },
  M057_SOLVER_E002: {
    exitStatus: 1,
    title: 'no set of versions meets every requirement',
    meaning:
      'The requirements contradict each other. The message is the proof, cut down to the facts that it needs; `--verbose` prints a long one whole.',
    cases: [
      {
        cause: 'Two requirements on one package have no version in common.',
        fix: 'Take one of the fix options, each of which has been solved already, by adding `--fix N` to the command. `[workspace.overrides]` forces a version on every dependent.',
      },
      {
        cause: 'A package or version does not exist, is yanked, lacks a feature, or is younger than `min-release-age`.',
        fix: '`mochi pkg info PACKAGE` shows what the registry has. Correct the name or the range.',
      },
    ],
  },
  M057_SOLVER_E003: {
    exitStatus: 1,
    title: 'a package requires a capability that is not allowed',
    meaning:
      "Every release that would fit requires a capability which a dependency's `capabilities`, or `[capabilities] allowed`, leaves out.",
    cases: [
      {
        cause: 'The package has come to do more than you granted.',
        fix: 'Read why it needs the capability. Then grant it, which `--fix N` does, or stay on a release that does without.',
      },
    ],
  },
  M057_SOLVER_E004: {
    exitStatus: 1,
    title: 'a package does not support a target',
    meaning:
      'Your project asks its dependencies to support its `[targets] defaults`, or else the targets that it declares. No release that would fit does.',
    cases: [
      {
        cause: 'The package, or one that it needs, is not written for one of your targets.',
        fix: 'Limit the dependency to the others with its `targets` key, or stop building for that target.',
      },
    ],
  },
  M057_SOLVER_E005: {
    exitStatus: 1,
    title: 'a package does not work with this compiler',
    meaning:
      "No release that would fit has the compiler in its `mochi` range. The compiler's version is `MOCHI_VERSION`, else the lock's, else the installed one's.",
    cases: [
      {
        cause: 'The package needs a newer compiler.',
        fix: 'Install one and run `mochi pkg update`, or ask for an older release. If `MOCHI_VERSION` is set, raise it too.',
      },
      {
        cause: 'No compiler is known, and the `mochi` ranges of the packages have no version in common.',
        fix: 'Move the range of one of those that the message names.',
      },
    ],
  },
  M057_SOLVER_E006: {
    exitStatus: 1,
    title: 'one name is wanted from two sources',
    meaning:
      'A name stands for one package in the whole tree, so that nobody can slip in a namesake from another registry.',
    cases: [
      {
        cause: 'Dependents want it from different sources, such as two registries.',
        fix: 'Say which counts, with an entry for the name in `[workspace.overrides]`.',
      },
    ],
  },
} satisfies CodeTable;
