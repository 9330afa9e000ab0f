import { basename, dirname } from 'node:path';
import type { Warning } from '../../../protocol/problem';
import { splitName } from '../model/name';
import { placeOf } from '../model/source-file';
import { scanPackageName } from './imports';
import type { SourcePackage, Sources } from './sources';
import type { Outline } from './syntax/outline';

/** A file's `package` line names its folder. `main`, the file's own name, and the whole package's name pass too. */
export function packageLineWarnings(sources: Sources, owner: SourcePackage, outlines: readonly Outline[]): Warning[] {
  const asName = (text: string): string => text.replace(/[- ]/g, '_');
  const entry = outlines.some(({ packageName }) => packageName) ? sources.file(owner.entry) : undefined;
  const ofPackage = [entry && scanPackageName(entry.text)?.text, owner.name && asName(splitName(owner.name).base)];
  return outlines.flatMap(({ file, packageName }) => {
    const folder = dirname(file.path);
    const fitting = ['main', asName(basename(folder)), asName(basename(file.path, '.mochi')), ...ofPackage];
    if (!packageName || fitting.includes(packageName.text)) return [];
    const wanted = (folder === dirname(owner.entry) && ofPackage.find(Boolean)) || asName(basename(folder));
    return {
      message: `the package name \`${packageName.text}\` does not match the folder \`${basename(folder)}\``,
      hint: `write \`package ${wanted}\`, or move the file`,
      ...placeOf(file, packageName),
    };
  });
}
