import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ProblemError } from '../../../protocol/problem';
import { listOfLiterals } from '../../model/words';
import type { LocalPackage } from '../../workspace/workspace';
import type { Context } from '../context';
import { undeclaredCapabilities } from '../linking/capability-findings';
import { defaultEntry } from '../linking/source-packages';

/** What a package needs before strangers depend on it. Every missing field is named at once. */
export function preflight(context: Context, member: LocalPackage): void {
  const { name, directory, manifest, release } = member;
  const { description, repository, readme = 'README.md', targetSettings } = manifest.package ?? {};
  const has = (path: string): boolean => existsSync(join(directory, path));
  const hasEntry = has(defaultEntry) || [...(targetSettings?.values() ?? [])].some(({ entrypoint }) => entrypoint);
  const fields = [
    ['description', description?.trim(), 'one sentence, for search'],
    ['license', release.license, 'an SPDX expression, such as `MIT`'],
    ['readme', has(readme), `there is no file \`${readme}\``],
    ['repository', repository?.trim(), 'the address of its source, for `rebuild`'],
    ['targets', hasEntry, `there is no \`${defaultEntry}\`, and no target has an \`entrypoint\``],
  ] as const;
  const missing = fields.filter(([, value]) => !value);
  if (missing.length > 0) {
    const summary = `\`${name}\` cannot be published without ${listOfLiterals(missing.map(([field]) => field))}`;
    throw new ProblemError({
      code: 'M057_PUB_E001',
      message: [summary, ...missing.map(([field, , why]) => `${field}: ${why}`)].join('\n'),
      hint: 'add what is missing, and check again with `mochi pkg publish --dry-run`',
      ...manifest.placeOfKey(['package']),
    });
  }
  const [undeclared, ...related] = undeclaredCapabilities(context, member);
  if (undeclared) throw new ProblemError({ ...undeclared, related });
}
