import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { configHome, type Environment } from '../../../protocol/environment';
import { ProblemError } from '../../../protocol/problem';
import { decodeText } from '../../core/model/decode-text';
import { absolutePath } from '../../core/model/path';
import { parseStrictToml } from '../../core/model/strict-toml';
import { fileProblem, isMissing } from './file-errors';

const code = 'M057_CONFIG_E001';
const positive = v.pipe(v.number('a number'), v.gtValue(0, 'a number above 0'), v.finite('a finite number'));
const seconds = v.pipe(positive, v.maxValue(3600, 'at most 3600'));
const address = 'an address such as `"https://host.example"`';
const origin = v.pipe(
  v.string(address),
  v.url(address),
  v.transform((url) => new URL(url).origin),
);

export const userConfigSchema = v.object({
  'auto-relock': setting(
    v.optional(v.boolean('`true` or `false`')),
    'Whether saving a manifest locks and fetches. By default it does, unless `CI` is set',
  ),
  cache: v.optional(
    v.object(
      { 'limit-gb': setting(v.optional(positive, 4), 'The size above which a fetch shrinks the store') },
      'a table',
    ),
    {},
  ),
  network: v.optional(
    v.object(
      {
        attempts: setting(v.optional(v.pipe(positive, v.integer('a whole number')), 6), 'How often a request is tried'),
        'backoff-seconds': setting(v.optional(seconds, 0.25), 'The first wait between attempts. It doubles up to 30'),
        'idle-timeout-seconds': setting(
          v.optional(seconds, 30),
          'How long a server may be silent. A slow download that keeps coming is never cut off',
        ),
        'hosts-without-404': setting(
          v.optional(v.array(origin, 'a list of addresses'), []),
          'Static hosts whose 403 or HTML page means that a package does not exist',
        ),
        'ca-file': setting(
          v.optional(v.string('a path in quotes')),
          'A PEM file of further certificate authorities, relative to this folder',
        ),
      },
      'a table',
    ),
    {},
  ),
});

export type UserConfig = v.InferOutput<typeof userConfigSchema>;

/** A key of a config file, with what docs/reference/settings.md says of it. */
export function setting<Schema extends v.GenericSchema>(
  schema: Schema,
  meaning: string,
): v.SchemaWithPipe<readonly [Schema, v.DescriptionAction<v.InferOutput<Schema>, string>]> {
  return v.pipe(schema, v.description(meaning));
}

/** The caller's `config.toml` as it is on disk now. */
export function readUserConfig(env: Environment, cwd: string): UserConfig {
  return readConfigFile(configFile(env, cwd, 'config.toml'), userConfigSchema);
}

export function configFile(env: Environment, cwd: string, name: string): string {
  return join(configHome(env, cwd), name);
}

/** A missing file reads as an empty one. */
export function readConfigFile<Schema extends v.GenericSchema>(path: string, schema: Schema): v.InferOutput<Schema> {
  return checkConfigTable(path, readConfigTable(path), schema);
}

/** Each message in the schema says what its value must be. */
export function checkConfigTable<Schema extends v.GenericSchema>(
  path: string,
  table: Record<string, unknown>,
  schema: Schema,
): v.InferOutput<Schema> {
  const checked = v.safeParse(schema, table);
  if (checked.success) return checked.output;
  const [issue] = checked.issues;
  const fault = issue.input === undefined ? 'is missing' : `must be ${issue.message}`;
  throw configProblem(path, `\`${v.getDotPath(issue)}\` ${fault}`);
}

/** Every key of the file, unchecked, for a command that rewrites it. */
export function readConfigTable(path: string): Record<string, unknown> {
  try {
    // Most people have no such file, and a failed read costs ten times as much as this look.
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return {};
    if (!stats.isFile()) throw configProblem(path, 'it is not a regular file');
    if (stats.size > 1 << 20) throw configProblem(path, 'it is larger than the limit of 1 MiB');
    return parseStrictToml(decodeText(absolutePath(path), readFileSync(path), code), (reason, { location }, hint) => {
      const { problem } = configProblem(path, `it is not valid TOML: ${reason}`);
      return new ProblemError({ ...problem, hint: hint ?? problem.hint, location });
    });
  } catch (error) {
    if (isMissing(error)) return {};
    // The line at fault may hold a token.
    if (error instanceof ProblemError) throw new ProblemError({ ...error.problem, excerpt: undefined });
    throw fileProblem(error, 'read', path);
  }
}

export function configProblem(path: string, fault: string): ProblemError {
  return new ProblemError({
    code,
    message: `cannot use \`${path}\`: ${fault}`,
    hint: 'correct the file, or remove it',
  });
}
