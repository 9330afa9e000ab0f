import type { CodeTable } from '../code-table';

export const auditCodes = {
  M057_ADV_E001: {
    exitStatus: 1,
    title: 'an advisory affects a locked package',
    meaning:
      'A known vulnerability covers a version in the lock. `mochi pkg audit` shows the advisory, and the way that the package comes in.',
    cases: [
      {
        cause: 'An unaffected release exists.',
        fix: '`mochi pkg audit fix` finds the smallest change that gets there, or what blocks it, and `--apply` makes it.',
      },
      {
        cause: 'The fault cannot affect your program.',
        fix: 'List the id in `ignore` under `[workspace.audit]`, with the reason in `ignore-reasons`.',
      },
    ],
  },
  M057_ADV_E002: {
    exitStatus: 2,
    title: 'the advisory feed is unavailable',
    meaning: 'Nothing was audited, so this does not mean that the project is clean.',
    cases: [
      {
        cause: 'The server is down or refuses access, and no cached copy will do.',
        fix: 'Check it with `mochi pkg doctor`. `--offline` takes a cached copy of any age.',
      },
      {
        cause: 'The registry has no `advisories/index.jsonl`.',
        fix: 'Put an empty file there, or name another feed in `MOCHI_ADVISORIES`.',
      },
      {
        cause: "An advisory is missing, or is not as the feed's index lists it.",
        fix: 'The feed may be in the middle of an update. Try again, then tell whoever runs it.',
      },
    ],
  },
  M057_ADV_E003: {
    exitStatus: 2,
    title: 'an advisory is malformed',
    meaning:
      "An advisory that may be about one of your packages, or the feed's index, cannot be read. The audit stops rather than miss it.",
    cases: [
      {
        cause: 'It is not YAML or JSON, lacks its `id` or `package`, or has a malformed range or CVSS vector.',
        fix: 'Fix the place shown, or tell whoever runs the feed.',
      },
    ],
  },
  M057_SBOM_E001: {
    exitStatus: 1,
    title: 'a CycloneDX document is not valid',
    meaning: "The document says that it is CycloneDX, and breaks the format's rules.",
    cases: [
      {
        cause:
          'A field is missing or malformed, or a reference is repeated or leads nowhere, often after an edit by hand.',
        fix: 'Write it again with the tool that made it, such as `mochi pkg sbom show`.',
      },
    ],
  },
  M057_SBOM_E002: {
    exitStatus: 1,
    title: 'an SPDX document is not valid',
    meaning: "The document says that it is SPDX 3, and breaks the format's rules.",
    cases: [
      {
        cause:
          'A field is missing or malformed, or a reference is repeated or leads nowhere, often after an edit by hand.',
        fix: 'Write it again with the tool that made it, such as `mochi pkg sbom show --format spdx`.',
      },
    ],
  },
  M057_SBOM_E003: {
    exitStatus: 1,
    title: 'an SBOM does not agree with what it describes',
    meaning:
      'The SBOM is well formed, and its components or graph are not those of the lock. The message lists each difference.',
    cases: [
      { cause: 'The project has changed since it was written.', fix: 'Write it again with `mochi pkg sbom show`.' },
      {
        cause: 'The SBOM in a package is not borne out by the manifest and lock beside it.',
        fix: "Do not rely on it, and tell the package's author.",
      },
    ],
  },
  M057_SBOM_E004: {
    exitStatus: 1,
    title: 'a package URL is malformed',
    meaning: "A component's `purl` does not parse, or names another package or version than the component does.",
    cases: [
      {
        cause: 'The document was edited, or its tool escapes scopes wrongly.',
        fix: 'Write it again. The form is `pkg:mochi/%40scope/name@1.2.3`.',
      },
    ],
  },
  M057_SBOM_E005: {
    exitStatus: 2,
    title: 'the file is not an SBOM that mochid reads',
    meaning: 'mochid reads CycloneDX as JSON and SPDX 3.0 as JSON-LD, up to 64 MiB and 64 levels of nesting.',
    cases: [
      { cause: 'The file is XML, SPDX 2, or no SBOM at all.', fix: 'Have its tool write one of those two formats.' },
    ],
  },
  M057_SBOM_E006: {
    exitStatus: 1,
    title: 'the package holds no SBOM',
    meaning: "The package's tarball has no SBOM under `.mochi-pkg/`.",
    cases: [
      {
        cause: 'It was packed without a lock, or by another tool.',
        fix: '`mochi pkg sbom show` describes it as a part of your project.',
      },
    ],
  },
} satisfies CodeTable;
