import { mkdtemp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { ProblemError } from '../../../../protocol/problem';
import { findCompiler } from '../../../../protocol/programs/find-compiler';
import { type LinkMap, originalPosition } from '../../../../protocol/programs/link-map';
import { type AbsolutePath, absolutePath, portableRelative } from '../../../core/model/path';
import { supportsTarget } from '../../../core/model/release';
import type { Target } from '../../../core/model/target';
import { errorCode } from '../../../io/platform/file-errors';
import { filesBelow, isFile, makeFolder } from '../../../io/platform/files';
import { runProcess } from '../../../io/platform/process';
import type { LocalPackage } from '../../../io/workspace/workspace';
import type { Context } from '../../../project/context';
import { isolatedSources, onDiskOf } from '../../programs';
import { noCodeError } from '../drivers/errors';
import { secretName } from '../drivers/host';
import type { Language } from './differences';

/** A program that lowers one Mochi file to a target. */
export interface BackEnd {
  /** Where it is `mochix`, whose output is one script, `main`. A compiler's own `build` writes a whole package. */
  readonly language?: Language;
  /** Gives the folder that it wrote to. The map leads its complaints back to the sources. */
  lower(source: string, map?: LinkMap): Promise<AbsolutePath>;
}

const mochixTargets: Readonly<Record<Language, string>> = { typescript: 'ts', python: 'py' };

/** `mochix` where it is found and has the target, else the compiler. It is tried on one line, so none that fails is given. */
export async function openBackEnd(
  context: Context,
  member: LocalPackage,
  target: Target,
  scratch: AbsolutePath,
): Promise<BackEnd> {
  const { env, cwd } = context;
  if (!supportsTarget(member.release, target))
    throw lackingCode(target, '`[targets]` does not declare it', 'add it to `supports` there');
  const language = languageOf(target);
  const mochix = language && findCompiler({ ...env, MOCHI_COMPILER: env.MOCHI_BACKEND || 'mochix' }, cwd);
  if (language && env.MOCHI_BACKEND && !mochix) {
    throw lackingCode(target, `\`MOCHI_BACKEND\` is \`${env.MOCHI_BACKEND}\`, which cannot be run`);
  }
  const program = mochix ?? findCompiler(env, cwd);
  if (program === undefined) throw lackingCode(target, 'there is no Mochi compiler to lower it with');
  const { entry, overrides } = isolatedSources(onDiskOf(member), target, false);
  if (!isFile(overrides.get(entry) ?? entry)) {
    throw lackingCode(target, `there is no \`${portableRelative(member.directory, entry)}\` to lower`, 'write it');
  }
  const flag = `--target=${mochix ? mochixTargets[language] : target}`;
  const command = `\`${mochix ? 'mochix' : 'mochi'} build ${flag}\``;

  const lower: BackEnd['lower'] = async (source, map) => {
    const folder = await mkdtemp(join(scratch, `${target}-`));
    const [file, out] = [absolutePath(folder, 'main.mochi'), absolutePath(folder, 'out')];
    makeFolder(out);
    await writeFile(file, source);
    const args = ['build', file, flag, `--out=${mochix ? join(out, 'main') : out}`];
    const options = { cwd: folder, env: withoutSecrets(env), signal: context.signal };
    const { status, stdout, stderr } = await runProcess(program, args, options).catch((error: unknown) => {
      context.signal.throwIfAborted();
      throw lackingCode(target, `\`${program}\` cannot be started (${errorCode(error)})`);
    });
    if (status !== 0)
      throw lackingCode(
        target,
        [`${command} failed`, ...complaintsIn(stderr + stdout, file, map)].join('\n'),
        mochix && map ? withinMochix : undefined,
      );
    if (filesBelow(out).length === 0) throw lackingCode(target, `${command} wrote nothing`);
    return out;
  };
  await lower('print(1)\n');
  return { language: mochix ? language : undefined, lower };
}

function languageOf(target: Target): Language | undefined {
  return target === 'typescript' || target === 'python' ? target : undefined;
}

const withinMochix = 'keep to the language as `mochix` knows it, without generics or optional types';

/** `remedy` is what to do rather than lower it by hand. */
function lackingCode(target: Target, reason: string, remedy?: string): ProblemError {
  const byHand = `lower the package yourself, and name the folder with \`prebuilt\` under \`[targets.${target}]\``;
  const first = remedy ?? (languageOf(target) && 'put `mochix` of Mochi v0.10.81 on `PATH` or in `MOCHI_BACKEND`');
  const hint = first ? `${first}; or ${byHand}` : byHand;
  return noCodeError(`there is no \`${target}\` code: the target has no \`prebuilt\` folder, and ${reason}`, hint);
}

/** A version manager's shim needs the rest, but a benchmark switch or a seed would end up in the code. */
function withoutSecrets(env: Context['env']): Context['env'] {
  const isKept = (name: string): boolean => !secretName.test(name) && !/^MOCHI_(BENCHMARK|NOW_SEED)$/.test(name);
  return Object.fromEntries(Object.entries(env).filter(([name]) => isKept(name)));
}

function complaintsIn(output: string, file: string, map: LinkMap | undefined): string[] {
  const inSources = (place: string, line: string, column: string): string => {
    const original = map && originalPosition(map, Number(line), Number(column));
    return original ? `${original.path}:${original.line}:${original.column}` : place;
  };
  return stripVTControlCharacters(output)
    .replaceAll(file, 'main.mochi')
    .replace(/\bmain\.mochi:(\d+):(\d+)/g, inSources)
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !/^\d* *\|/.test(line))
    .slice(0, 12);
}
