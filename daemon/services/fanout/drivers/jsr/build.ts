import { denoPermissionsOf } from '../../../../core/model/capability';
import { pinnedVersion, type Range } from '../../../../core/model/range';
import { withoutBuild } from '../../../../core/model/version';
import { filterFiles, fingerprint, mergeFiles, tarGz } from '../archives';
import { type Built, type Identity, type Lowered, type Requirement, settingsOf } from '../driver';
import { unsupportedError } from '../errors';
import { json } from '../escape';
import { checkedName, metadataFiles, type NameRule, requireCode, required, withinSize } from '../metadata';
import { npmSyntax } from '../npm/build';
import { type RequirementSyntax, requirementsOf, shorthand } from '../requirements';

/** Deno rewrites the imports of what it publishes, so this file stands for the content as it was before. */
export const fingerprintFile = 'mochi-content.sha256';

const rule: NameRule = {
  pattern: /^@(?=[^/]{2,20}\/.{2,58}$)[a-z0-9]+(-[a-z0-9]+)*\/[a-z0-9]+(-[a-z0-9]+)*$/,
  words: '`@scope/name`, of 2 to 20 and 2 to 58 lowercase letters, digits and single hyphens',
};

const dialect: RequirementSyntax = { ...npmSyntax, registry: 'JSR', rangeOf, foreignRange: /^[\^~]?\d[\w.-]*$/ };
const entries = ['index.js', 'index.ts', 'mod.ts'];

export function jsrName(identity: Identity): string {
  return checkedName(identity, 'jsr', rule, () => identity.name.replaceAll('_', '-'));
}

export async function buildJsr(lowered: Lowered): Promise<Built> {
  requireCode(lowered, /^(index\.[jt]s|mod\.ts)$/, '`index.js`, `index.ts` or `mod.ts`');
  const [name, version] = [jsrName(lowered), withoutBuild(lowered.version)];
  const requirements = requirementsOf(lowered, dialect, jsrName);
  const permissions = denoPermissionsOf(lowered.capabilities).map((permission) => [permission, true]);
  const config = {
    name,
    version,
    license: licenseField(lowered),
    exports: `./${entries.find((entry) => lowered.code.has(entry))}`,
    imports: Object.fromEntries(requirements.map(importOf)),
    permissions: { default: Object.fromEntries(permissions) },
  };
  const code = filterFiles(lowered.code, (path) => !/^(package\.json|jsr\.jsonc?|deno\.jsonc)$/.test(path));
  const files = mergeFiles(code, metadataFiles(lowered, requirements), [['deno.json', json(config)]]);
  for (const path of files.keys()) refuseUnpublishable(path);
  const contents = mergeFiles(files, [[fingerprintFile, `${fingerprint(files)}\n`]]);
  const file = `${name.slice(1).replace('/', '-')}-${version}.jsr.tar.gz`;
  const artifact = withinSize({ file, bytes: await tarGz(contents, lowered.time) }, 20, 'JSR');
  return {
    name,
    version,
    settings: settingsOf(lowered, 'jsr'),
    requirements,
    artifacts: [artifact],
    contents,
    lowered,
  };
}

/** JSR looks the field up as one id. Without the field it identifies the licence by its text, in a file of these names. */
function licenseField({ license, licenseFiles }: Lowered): string | undefined {
  if (license && /^(?!LicenseRef-)[\w.-]+$/.test(license)) return license;
  if ([...licenseFiles.keys()].some((path) => /^LICEN[CS]E(\.(md|txt))?$/i.test(path))) return undefined;
  throw unsupportedError(
    `JSR takes the id of one licence, and not \`${required(license, 'license', 'JSR')}\``,
    'add a `LICENSE` file with the text of one standard licence, which JSR then shows',
  );
}

/** The code is the same as for npm, so it imports a dependency by its name there. */
function importOf({ name, range, mochi }: Requirement): [string, string] {
  return mochi
    ? [mochi.alias ?? settingsOf(mochi, 'npm').name ?? mochi.name, `jsr:${name}@${range}`]
    : [name, `npm:${name}@${range}`];
}

function rangeOf(range: Range): string {
  const text = shorthand(range) ?? pinnedVersion(range)?.text;
  if (text !== undefined) return text;
  throw unsupportedError(
    `JSR cannot express the range \`${range.text}\``,
    'give the dependency a `^`, `~` or `=` range for the `typescript` target',
  );
}

function refuseUnpublishable(path: string): void {
  if (/\.c[jt]s$/.test(path)) {
    throw unsupportedError(`JSR takes only ES modules, and \`${path}\` is CommonJS`, 'leave it out with `exclude`');
  }
  if (!/^[\w$()+\-.@[\]{}~/]{1,154}$/.test(path)) {
    throw unsupportedError(
      `JSR cannot hold a file called \`${path}\``,
      'use under 155 plain ASCII characters and no spaces',
    );
  }
}
