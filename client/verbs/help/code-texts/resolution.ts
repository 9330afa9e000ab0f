import type { CodeTexts } from './code-text';

export const resolutionTexts = {
  M057_SOLVER_E001: {
    meaning: 'A solve stops after 60 seconds. It is not known whether there is a solution.',
    cases: [['Wide ranges, such as `*`, make it try very many old releases.', 'Give them lower bounds.']],
  },
  M057_SOLVER_E002: {
    meaning:
      'The requirements contradict each other. The message is the proof, cut down to the facts that it needs; `--verbose` prints a long one whole.',
    cases: [
      [
        'Two requirements on one package have no version in common.',
        'Take one of the fix options, each of which has been solved already, by adding `--fix N` to the command. `[workspace.overrides]` forces a version on every dependent.',
      ],
      [
        'A package or version does not exist, is yanked, lacks a feature, or is younger than `min-release-age`.',
        '`mochi pkg info PACKAGE` shows what the registry has. Correct the name or the range.',
      ],
    ],
  },
  M057_SOLVER_E003: {
    meaning:
      "Every release that would fit requires a capability which a dependency's `capabilities`, or `[capabilities] allowed`, leaves out.",
    cases: [
      [
        'The package has come to do more than you granted.',
        'Read why it needs the capability. Then grant it, which `--fix N` does, or stay on a release that does without.',
      ],
    ],
  },
  M057_SOLVER_E004: {
    meaning:
      'Your project asks its dependencies to support its `[targets] defaults`, or else the targets that it declares. No release that would fit does.',
    cases: [
      [
        'The package, or one that it needs, is not written for one of your targets.',
        'Limit the dependency to the others with its `targets` key, or stop building for that target.',
      ],
    ],
  },
  M057_SOLVER_E005: {
    meaning:
      "No release that would fit has the compiler in its `mochi` range. The compiler's version is `MOCHI_VERSION`, else the lock's, else the installed one's.",
    cases: [
      [
        'The package needs a newer compiler.',
        'Install one and run `mochi pkg update`, or ask for an older release. If `MOCHI_VERSION` is set, raise it too.',
      ],
      [
        'No compiler is known, and the `mochi` ranges of the packages have no version in common.',
        'Move the range of one of those that the message names.',
      ],
    ],
  },
  M057_SOLVER_E006: {
    meaning:
      'A name stands for one package in the whole tree, so that nobody can slip in a namesake from another registry.',
    cases: [
      [
        'Dependents want it from different sources, such as two registries.',
        'Say which counts, with an entry for the name in `[workspace.overrides]`.',
      ],
    ],
  },
  M057_LOCK_E001: {
    meaning:
      'The command may not write `mochi.lock`, as with `--check`, `--locked` or `--frozen`, and the lock was not made from these manifests.',
    cases: [
      [
        'A manifest was changed without locking, or the lock was never committed.',
        'Run `mochi pkg lock`, and commit the lock.',
      ],
      [
        'The lock has merge-conflict markers.',
        'Resolve `mochi.toml`, then run `mochi pkg lock`, which keeps the pins of both sides.',
      ],
    ],
  },
  M057_LOCK_E002: {
    meaning:
      'The lock was made from these manifests, and yet a package is missing, unused or out of range, or differs from the index. A newer release is never the cause.',
    cases: [
      ['The lock was edited, or merged by hand.', 'Run `mochi pkg lock`, and read the diff.'],
      [
        'The registry has other hashes, capabilities or another signer for a locked version.',
        'Check that it is the registry that the lock was made with. If it is, find out why before you lock again.',
      ],
    ],
  },
  M057_LOCK_E003: {
    meaning: "The lock's `version` is above the one that this mochid reads. It is left as it is.",
    cases: [['Someone locked the project with a later mochid.', 'Upgrade mochid.']],
  },
  M057_LOCK_E004: {
    meaning: '`mochi.lock` is not TOML, has a value of the wrong form, or is no regular file of at most 64 MiB.',
    cases: [
      [
        'It was edited by hand, or cut short.',
        'Restore it from version control. `mochi pkg lock --refresh` writes it anew, with the newest versions.',
      ],
    ],
  },
  M057_LOCK_E005: {
    meaning: '`mochi.lock`, or a package in it, lacks a key such as `version` or a hash.',
    cases: [
      [
        'Lines were lost in an edit or a merge.',
        'Restore it from version control. `mochi pkg lock --refresh` writes it anew, with the newest versions.',
      ],
    ],
  },
  M057_LOCK_E006: {
    meaning:
      'A package that stays in the lock would be able to do more than before, itself or through a dependency. Nothing was written.',
    cases: [
      [
        'A new release needs more, such as `net.dial`. A hijacked release looks the same.',
        'Read what changed. If you trust it, add `--accept-capabilities=PACKAGE` to the command; else keep the range below that release.',
      ],
    ],
  },
  M057_LOCK_E007: {
    meaning:
      'The lock pins who signed each package, and the new choice is signed by someone else or by nobody. Nothing was written.',
    cases: [
      [
        'Its repository or publishing workflow was renamed or handed over, or someone else has published under its name.',
        'Confirm the change with its maintainers, then add `--accept-signers=PACKAGE` to the command.',
      ],
    ],
  },
  M057_LOCK_E008: {
    meaning:
      'A published version should never change, and the index has other hashes for one that is locked. Nothing was written.',
    cases: [
      [
        'The command uses another registry than the lock was made with.',
        '`mochi pkg config registry list` shows which is in force.',
      ],
      [
        'The registry was built again, or was tampered with.',
        'Find out which. If the new bytes are sound, add `--accept-hashes=PACKAGE` to the command.',
      ],
    ],
  },
  M057_LOCK_E009: {
    meaning: 'The command names a package, or a version, that is not where it looked.',
    cases: [
      ['The name is mistyped, or lacks its scope.', '`mochi pkg tree` shows what the project depends on.'],
      [
        '`remove` names an indirect dependency, or one in another table.',
        '`mochi pkg why PACKAGE` shows what needs it, and where that is declared.',
      ],
    ],
  },
  M057_LOCK_E010: {
    meaning:
      'The files on disk are no longer those that were solved. Nothing was written, so the other change is not lost.',
    cases: [['An editor, git or another command wrote them in the meantime.', 'Run the command again.']],
  },
} satisfies CodeTexts;
