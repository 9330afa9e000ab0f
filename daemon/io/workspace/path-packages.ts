import type { Dependency } from '../../core/model/dependency';
import type { AbsolutePath } from '../../core/model/path';
import { type ManifestReader, miscasedManifestHint } from './manifest-reader';
import type { PackageFolder } from './members';
import type { Declaration } from './workspace';

/** The package that a `path` dependency leads to, if it is the one that the dependency names. */
export function packageAtPath(
  reader: ManifestReader,
  { name }: Dependency,
  directory: AbsolutePath,
  declaration: Declaration,
): PackageFolder | undefined {
  const parsed = reader.tryParse(directory);
  const manifest = parsed && reader.addToProject(parsed);
  const section = manifest?.package;
  if (manifest && section?.name === name) return { directory, manifest, section };
  if (parsed?.problems.length) return undefined;

  const place = declaration.manifest.placeOf([...declaration.path, 'path']);
  if (section) {
    return reader.fail({
      code: 'M057_WORKSPACE_E007',
      message: `the package in \`${directory}\` is \`${section.name}\`, not \`${name}\``,
      hint: `add \`package = "${section.name}"\` to keep this name for it, or correct its \`path\``,
      ...place,
    });
  }
  return reader.fail({
    code: 'M057_WORKSPACE_E006',
    message: `\`${name}\` is not in \`${directory}\`: there is no \`mochi.toml\` with a \`[package]\``,
    hint: miscasedManifestHint(directory) ?? 'correct the `path`, which is relative to the manifest that holds it',
    ...place,
  });
}
