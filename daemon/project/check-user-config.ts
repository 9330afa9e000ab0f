import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type * as v from 'valibot';
import { nearest } from '../../protocol/nearest';
import { type Location, ProblemError, type Warning } from '../../protocol/problem';
import { listOfLiterals } from '../core/model/english-list';
import { namesIn } from '../io/platform/files';
import { authSchema } from '../io/platform/http/credentials';
import { keyPathsOf, type UnknownKey, unknownKeysIn } from '../io/platform/unknown-keys';
import { readConfigTable, userConfigSchema } from '../io/platform/user-config';
import { registriesSchema } from '../io/registry/registries-file';

export const userConfigSchemas = new Map<string, v.GenericSchema>([
  ['config.toml', userConfigSchema],
  ['registries.toml', registriesSchema],
  ['auth.toml', authSchema],
]);

/** The files and keys in the config folder that have no effect. They are no errors, since builds share the folder. */
export function userConfigWarnings(folder: string): Warning[] {
  return unlessUnreadable(() => namesIn(folder).sort()).flatMap((name) => {
    const [path, schema] = [join(folder, name), userConfigSchemas.get(name)];
    if (schema) {
      return unlessUnreadable(() => unknownKeysIn(readConfigTable(path), schema).map((key) => describe(path, key)));
    }
    const meant = name.endsWith('.toml') && nearest(name, userConfigSchemas.keys());
    return meant ? { message: `\`${path}\` is not read`, hint: `did you mean \`${meant}\`?` } : [];
  });
}

/** Whoever needs the file reports that. */
function unlessUnreadable<Item>(read: () => Item[]): Item[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof ProblemError) return [];
    throw error;
  }
}

function describe(file: string, { within, key, known, meant }: UnknownKey): Warning {
  const table = within.length > 0 ? ` in \`${within.join('.')}\`` : '';
  const hint = meant
    ? `did you mean \`${meant}\`?`
    : (rightPlaceOf(key) ?? `the keys there are ${listOfLiterals(known)}`);
  return {
    message: `the unknown key \`${key}\`${table} of \`${file}\` has no effect`,
    hint,
    location: find(file, key),
  };
}

function rightPlaceOf(key: string): string | undefined {
  for (const [file, schema] of userConfigSchemas) {
    const path = keyPathsOf(schema).find((each) => each.at(-1) === key);
    if (path) return `it belongs ${path.length > 1 ? `under \`${path[0]}\` in` : 'at the top of'} \`${file}\``;
  }
  return undefined;
}

/** Without an excerpt, since the line may hold a token. */
function find(file: string, key: string): Location | undefined {
  for (const [index, line] of readFileSync(file, 'utf8').split('\n').entries()) {
    const start = line.indexOf(key);
    const isKey =
      /^\s*(\[\[?)?([\w-]+\.)*"?$/.test(line.slice(0, start)) && /^"?\s*[=.\]]/.test(line.slice(start + key.length));
    if (start >= 0 && isKey) return { file, line: index + 1, column: start + 1 };
  }
  return undefined;
}
