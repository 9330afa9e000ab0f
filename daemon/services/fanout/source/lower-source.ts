import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { warn } from '../../../../protocol/progress';
import { linkModules } from '../../../core/linker/link';
import type { Module } from '../../../core/linker/module';
import { filesBelow, namesIn } from '../../../io/platform/files';
import type { LocalPackage } from '../../../io/workspace/workspace';
import type { Context } from '../../../project/context';
import type { Project } from '../../../project/project';
import { legalFile, loadLibrary, onDiskOf } from '../../programs';
import type { Files } from '../drivers/driver';
import { noCodeError } from '../drivers/errors';
import { pypiName } from '../drivers/pypi/build';
import { type Code, readCode } from '../lowered-code';
import type { BackEnd } from './back-end';
import { warningsFor } from './differences';
import { libraryOf } from './library';
import { importName, pythonPackage } from './python';

/** Links the package, and lowers it. Even a dry run does, since only the scratch folder is written. */
export async function lowerSource(
  context: Context,
  project: Project,
  member: LocalPackage,
  backEnd: BackEnd,
  options: Parameters<typeof loadLibrary>[3],
): Promise<Code> {
  const modules = await loadLibrary(context, project, member, options);
  const { language } = backEnd;
  if (!language) {
    const { text, map } = linkModules(modules, { isLowered: true });
    const folder = await backEnd.lower(`${text}\n`, map);
    return { files: await readCode(folder, filesBelow(folder)), isBundled: false };
  }

  const library = libraryOf(modules);
  if (library.exports.length === 0) {
    throw noCodeError(`\`${member.name}\` exports nothing`, 'put `export` before what its users may call');
  }
  const output = await readFile(join(await backEnd.lower(`${library.text}\n`, library.map), 'main'), 'utf8');
  for (const warning of warningsFor(language, library)) warn(context, warning);
  const packageName = language === 'python' ? importName(pypiName(onDiskOf(member).section)) : undefined;
  const code = packageName
    ? pythonPackage(library, output, packageName)
    : (await import('./javascript')).javascriptPackage(library, output);
  const notices = await licensesOfOthers(modules, member, packageName ? `${packageName}/` : '');
  return { files: new Map([...code, ...notices]), isBundled: true };
}

/** Their code is in the artifact, so their terms must be. */
async function licensesOfOthers(modules: readonly Module[], member: LocalPackage, folder: string): Promise<Files> {
  const files = new Map<string, string>();
  for (const { name, version, directory } of new Set(modules.map(({ owner }) => owner))) {
    if (name === member.name) continue;
    for (const file of namesIn(directory).filter((each) => legalFile.test(each))) {
      const text = await readFile(join(directory, file), 'utf8').catch(() => undefined);
      const path = `${folder}licenses/${name?.replace('@', '')}-${version?.text}/${file}`;
      if (text !== undefined) files.set(path, text.replaceAll('\r\n', '\n'));
    }
  }
  return files;
}
