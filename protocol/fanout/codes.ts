import type { CodeTable } from '../code-table';

export const fanoutCodes = {
  M057_FAN_E001: {
    exitStatus: 2,
    title: "an ecosystem's own client cannot be found",
    meaning: 'Some ecosystems are published to through their own client, such as `npm`, `deno`, `uv` or `cargo`.',
    cases: [
      {
        cause: 'It is not installed, or not on `PATH`.',
        fix: 'Install it, or write the artifacts with `--no-upload --out DIR` and upload them from elsewhere.',
      },
    ],
  },
  M057_FAN_E002: {
    exitStatus: 2,
    title: 'there is no code for a target, or no ecosystem for it',
    meaning: '`publish --target` packs a `prebuilt` folder, or what a back end makes of the source, and has neither.',
    cases: [
      {
        cause: 'The target has no `prebuilt` folder, and no back end can build for it.',
        fix: "For npm, JSR and PyPI, install `mochix`. Else lower the package yourself, and name the folder in `prebuilt` under the target's table.",
      },
      {
        cause: 'That folder is empty, is excluded, or lacks the files that the ecosystem needs.',
        fix: 'Build into it first, and check `exclude` and `.mochiignore`.',
      },
      { cause: 'No ecosystem goes with the target, as with `c` and `vm3`.', fix: 'Name another in `--target`.' },
    ],
  },
  M057_FAN_E004: {
    exitStatus: 1,
    title: 'an ecosystem cannot express the package',
    meaning: 'A name, version, range or field has no equal in that ecosystem, and mochid does not guess one.',
    cases: [
      {
        cause: 'The name breaks its rules.',
        fix: 'Set `name`, or `dependency-names`, in a table such as `[targets.publish.pypi]`.',
      },
      {
        cause: 'A pre-release or range has a form that it lacks, or a field that it requires is missing.',
        fix: 'Write it as the hint says, or leave the ecosystem out with `skip = true` in that table.',
      },
    ],
  },
  M057_FAN_E005: {
    exitStatus: 1,
    title: 'the version is published already, and is not known to be this content',
    meaning: 'A version that an ecosystem has already counts as done only if it is known to hold this content.',
    cases: [
      { cause: 'The package changed, and `version` did not.', fix: 'Raise `version`.' },
      {
        cause: 'The registry gave no way to compare the two.',
        fix: 'Give the setting that the hint names, or raise `version`.',
      },
    ],
  },
  M057_FAN_E006: {
    exitStatus: 2,
    title: 'a credential or an address for an ecosystem is missing or unusable',
    meaning:
      "An upload or look-up needs a setting from the environment, or from the ecosystem's own client. A manifest never says where a token goes.",
    cases: [
      {
        cause: 'A secret such as `HEX_API_KEY` is not set in this job, or an address is missing or insecure.',
        fix: 'Set what the message names. `mochi pkg publish --emit-ci --dry-run` prints a workflow with the secrets.',
      },
    ],
  },
  M057_FAN_E007: {
    exitStatus: 2,
    title: "an ecosystem's registry or client failed",
    meaning: 'The ecosystem refused the package, or could not be reached. The message has what it said.',
    cases: [
      {
        cause: "The credential is wrong, the name is someone else's, its own checks failed, or it is down.",
        fix: 'Fix that, and run the command again. What is published already is not sent twice.',
      },
    ],
  },
  M057_FAN_E008: {
    exitStatus: 2,
    title: 'another workflow is in the way',
    meaning: '`publish --emit-ci` never replaces a file.',
    cases: [
      {
        cause: 'A workflow with other content is at that path.',
        fix: 'Remove it, write beside it with `--out`, or print the new one with `--dry-run`.',
      },
    ],
  },
} satisfies CodeTable;
