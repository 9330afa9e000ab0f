import type { Files, Lowered } from '../driver';
import { unsupportedError } from '../errors';
import type { XmlElement } from '../escape';
import { licenseIds } from '../metadata';

/**
 * The gallery takes an expression only if the OSI or the FSF approves each licence in it, and no id is deprecated.
 * These are the ones in wide use. Any other goes by its text, which is always taken.
 */
const approved = new Set(
  `0BSD AFL-3.0 AGPL-3.0-only AGPL-3.0-or-later Apache-1.1 Apache-2.0 Artistic-2.0 BSD-1-Clause BSD-2-Clause
  BSD-2-Clause-Patent BSD-3-Clause BSD-3-Clause-Clear BSD-4-Clause BSL-1.0 CC-BY-4.0 CC-BY-SA-4.0 CC0-1.0 CDDL-1.0
  CECILL-2.1 ECL-2.0 EPL-1.0 EPL-2.0 EUPL-1.1 EUPL-1.2 GPL-2.0-only GPL-2.0-or-later GPL-3.0-only GPL-3.0-or-later ISC
  LGPL-2.0-only LGPL-2.0-or-later LGPL-2.1-only LGPL-2.1-or-later LGPL-3.0-only LGPL-3.0-or-later LPPL-1.3c MIT MIT-0
  MPL-1.1 MPL-2.0 MS-PL MS-RL MulanPSL-2.0 NCSA OFL-1.1 OSL-3.0 PostgreSQL Python-2.0 UPL-1.0 Unlicense WTFPL X11
  Zlib`.split(/\s+/),
);

/** nuget.org insists on these addresses beside each kind of licence, for the sake of old clients. */
export function nugetLicense({ license, licenseFiles }: Lowered): { elements: XmlElement[]; files: Files } {
  if (license && licenseIds(license).every((id) => approved.has(id))) {
    const elements: XmlElement[] = [
      ['license', license, { type: 'expression' }],
      ['licenseUrl', `https://licenses.nuget.org/${encodeURI(license)}`],
    ];
    return { elements, files: new Map() };
  }
  const [first] = licenseFiles.keys();
  if (first === undefined) {
    if (!license) return { elements: [], files: new Map() };
    throw unsupportedError(`NuGet takes the licence \`${license}\` only as text`, 'put its text in a `LICENSE` file');
  }
  // The gallery shows one file, and refuses it with any other extension.
  const isFit = licenseFiles.size === 1 && /^[^.]+(\.(txt|md))?$/i.test(first);
  const file = isFit ? first : 'LICENSE.txt';
  const elements: XmlElement[] = [
    ['license', file, { type: 'file' }],
    ['licenseUrl', 'https://aka.ms/deprecateLicenseUrl'],
  ];
  const isThere = licenseFiles.has(file);
  return { elements, files: new Map(isThere ? [] : [[file, [...licenseFiles.values()].join('\n')]]) };
}
