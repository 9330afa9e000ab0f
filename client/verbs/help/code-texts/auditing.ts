import type { CodeTexts } from './code-text';

export const auditingTexts = {
  M057_SBOM_E001: {
    meaning: "The document says that it is CycloneDX, and breaks the format's rules.",
    cases: [
      [
        'A field is missing or malformed, or a reference is repeated or leads nowhere, often after an edit by hand.',
        'Write it again with the tool that made it, such as `mochi pkg sbom show`.',
      ],
    ],
  },
  M057_SBOM_E002: {
    meaning: "The document says that it is SPDX 3, and breaks the format's rules.",
    cases: [
      [
        'A field is missing or malformed, or a reference is repeated or leads nowhere, often after an edit by hand.',
        'Write it again with the tool that made it, such as `mochi pkg sbom show --format spdx`.',
      ],
    ],
  },
  M057_SBOM_E003: {
    meaning:
      'The SBOM is well formed, and its components or graph are not those of the lock. The message lists each difference.',
    cases: [
      ['The project has changed since it was written.', 'Write it again with `mochi pkg sbom show`.'],
      [
        'The SBOM in a package is not borne out by the manifest and lock beside it.',
        "Do not rely on it, and tell the package's author.",
      ],
    ],
  },
  M057_SBOM_E004: {
    meaning: "A component's `purl` does not parse, or names another package or version than the component does.",
    cases: [
      [
        'The document was edited, or its tool escapes scopes wrongly.',
        'Write it again. The form is `pkg:mochi/%40scope/name@1.2.3`.',
      ],
    ],
  },
  M057_SBOM_E005: {
    meaning: 'mochid reads CycloneDX as JSON and SPDX 3.0 as JSON-LD, up to 64 MiB and 64 levels of nesting.',
    cases: [['The file is XML, SPDX 2, or no SBOM at all.', 'Have its tool write one of those two formats.']],
  },
  M057_SBOM_E006: {
    meaning: "The package's tarball has no SBOM under `.mochi-pkg/`.",
    cases: [
      [
        'It was packed without a lock, or by another tool.',
        '`mochi pkg sbom show` describes it as a part of your project.',
      ],
    ],
  },
  M057_ADV_E001: {
    meaning:
      'A known vulnerability covers a version in the lock. `mochi pkg audit` shows the advisory, and the way that the package comes in.',
    cases: [
      [
        'A sound release exists.',
        '`mochi pkg audit fix` finds the smallest change that gets there, or what blocks it, and `--apply` makes it.',
      ],
      [
        'The fault cannot affect your program.',
        'List the id in `ignore` under `[workspace.audit]`, with the reason in `ignore-reasons`.',
      ],
    ],
  },
  M057_ADV_E002: {
    meaning: 'Nothing was audited, so this does not mean that the project is clean.',
    cases: [
      [
        'The server is down or refuses access, and no cached copy will do.',
        'Check it with `mochi pkg doctor`. `--offline` takes a cached copy of any age.',
      ],
      [
        'The registry has no `advisories/index.jsonl`.',
        'Put an empty file there, or name another feed in `MOCHI_ADVISORIES`.',
      ],
      [
        "An advisory is missing, or is not as the feed's index lists it.",
        'The feed may be in the middle of an update. Try again, then tell whoever runs it.',
      ],
    ],
  },
  M057_ADV_E003: {
    meaning:
      "An advisory that may be about one of your packages, or the feed's index, cannot be read. The audit stops rather than miss it.",
    cases: [
      [
        'It is not YAML or JSON, lacks its `id` or `package`, or has a malformed range or CVSS vector.',
        'Mend the place shown, or tell whoever runs the feed.',
      ],
    ],
  },
} satisfies CodeTexts;
