import * as v from 'valibot';
import { ProblemError } from '../../../protocol/problem';
import { isRegistryName, isScope } from '../../core/model/name';
import { type UnknownKey, unknownKeysIn } from '../platform/unknown-keys';
import { checkConfigTable, configProblem, readConfigTable, setting } from '../platform/user-config';

const address = v.string('an address in quotes');
const url = setting(address, 'The address of the registry. A relative path starts from this folder');
const blobs = setting(v.optional(address), 'Where its tarballs are, if not under `blobs/`');
const scope = 'a scope such as `"@corp"`';
const name = 'a name of letters, digits, `-` and `_`, other than `default`';

const alternateSchema = v.object(
  {
    name: setting(v.pipe(v.string(name), v.check(isRegistryName, name)), 'What dependencies and the lock call it'),
    url,
    blobs,
    mirrors: setting(v.optional(v.array(address, 'a list of addresses')), 'Addresses that stand in for it, in order'),
    priority: setting(
      v.optional(v.pipe(v.number('a whole number'), v.integer('a whole number'))),
      'Among mirrors of the default registry, the lowest is tried first. One without it counts as 100',
    ),
    scopes: setting(
      v.optional(v.array(v.pipe(v.string(scope), v.check(isScope, scope)), 'a list of scopes'), []),
      'Scopes that are looked up there alone, such as `["@corp"]`',
    ),
    token: v.optional(v.never('in `auth.toml`, which only you can read')),
  },
  'a table',
);

export const registriesSchema = v.object({
  default: v.optional(v.object({ url, blobs }, 'a table with a `url`')),
  alternate: v.optional(v.array(alternateSchema, 'written as `[[alternate]]` tables'), []),
});

/** The user's `registries.toml`, with its addresses as written. */
export type RegistriesFile = v.InferOutput<typeof registriesSchema>;

export function readRegistriesFile(path: string): RegistriesFile {
  const table = readConfigTable(path);
  const misspelt = unknownKeysIn(table, registriesSchema).find(misroutesPackages);
  if (misspelt) {
    const { key, meant } = misspelt;
    const fault = `\`${key}\` is an unknown key, and without it private packages would be looked for elsewhere`;
    throw new ProblemError({ ...configProblem(path, fault).problem, hint: `did you mean \`${meant}\`?` });
  }
  const file = checkConfigTable(path, table, registriesSchema);
  const names = file.alternate.map((alternate) => alternate.name);
  const repeated = names.find((each, position) => names.indexOf(each) < position);
  if (repeated) throw configProblem(path, `two alternates are named \`${repeated}\``);
  return file;
}

/** Any other unknown key gets a warning. Skipping one of these would let a public package stand in for a private one. */
function misroutesPackages({ meant = '' }: UnknownKey): boolean {
  return ['scopes', 'alternate', 'default'].includes(meant);
}
