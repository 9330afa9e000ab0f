import type { CodeTexts } from './code-text';

export const fanoutTexts = {
  M057_FAN_E001: {
    meaning: 'Some ecosystems are published to through their own client, such as `npm`, `deno`, `uv` or `cargo`.',
    cases: [
      [
        'It is not installed, or not on `PATH`.',
        'Install it, or write the artifacts with `--no-upload --out DIR` and upload them from elsewhere.',
      ],
    ],
  },
  M057_FAN_E002: {
    meaning: '`publish --target` packs code that is already lowered to the target, and found none that it can use.',
    cases: [
      [
        'The target has no `prebuilt` folder, and the compiler cannot build for it.',
        "Lower the package yourself, and name the folder in `prebuilt` under the target's table.",
      ],
      [
        'That folder is empty, is excluded, or lacks the files that the ecosystem needs.',
        'Build into it first, and check `exclude` and `.mochiignore`.',
      ],
      ['No ecosystem goes with the target, as with `c` and `vm3`.', 'Name another in `--target`.'],
    ],
  },
  M057_FAN_E004: {
    meaning: 'A name, version, range or field has no equal in that ecosystem, and mochid does not guess one.',
    cases: [
      ['The name breaks its rules.', 'Set `name`, or `dependency-names`, in a table such as `[targets.publish.pypi]`.'],
      [
        'A pre-release or range has a form that it lacks, or a field that it requires is missing.',
        'Write it as the hint says, or leave the ecosystem out with `skip = true` in that table.',
      ],
    ],
  },
  M057_FAN_E005: {
    meaning: 'A version that an ecosystem has already counts as done only if it is known to hold this content.',
    cases: [
      ['The package changed, and `version` did not.', 'Raise `version`.'],
      ['The registry gave no way to compare the two.', 'Give the setting that the hint names, or raise `version`.'],
    ],
  },
  M057_FAN_E006: {
    meaning:
      "An upload or look-up needs a setting from the environment, or from the ecosystem's own client. A manifest never says where a token goes.",
    cases: [
      [
        'A secret such as `HEX_API_KEY` is not set in this job, or an address is missing or insecure.',
        'Set what the message names. `mochi pkg publish --emit-ci --dry-run` prints a workflow with the secrets.',
      ],
    ],
  },
  M057_FAN_E007: {
    meaning: 'The ecosystem refused the package, or could not be reached. The message has what it said.',
    cases: [
      [
        "The credential is wrong, the name is someone else's, its own checks failed, or it is down.",
        'Mend that, and run the command again. What is published already is not sent twice.',
      ],
    ],
  },
  M057_FAN_E008: {
    meaning: '`publish --emit-ci` never replaces a file.',
    cases: [
      [
        'A workflow with other content is at that path.',
        'Remove it, write beside it with `--out`, or print the new one with `--dry-run`.',
      ],
    ],
  },
} satisfies CodeTexts;
