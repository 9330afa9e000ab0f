import { didYouMean } from '../../../protocol/nearest';
import type { Field } from './field';

/** `written` has every dependency's name, also of those that could not be read, so one fault is reported once. */
export function readFeatures(section: Field, written: ReadonlySet<string>): Map<string, string[]> {
  const entries = section.entries();
  const known = new Set([...entries.map(([name]) => name), ...written]);

  const readEntry = (element: Field, feature: string): string | undefined => {
    const entry = element.string();
    if (entry === undefined || known.has(entry)) return entry;
    const [, dependency = entry, inner] = /^((?:@[^/]+\/)?[^/@]+)\/([^/]+)$/.exec(entry) ?? [];
    if (inner !== undefined && written.has(dependency)) return entry;
    const what = inner === undefined ? 'neither a feature nor a dependency' : 'not a dependency';
    const others = [...(inner === undefined ? known : written)].filter((name) => name !== feature);
    const hint = didYouMean(dependency, others, 'add it to `[dependencies]` with `optional = true`, or remove it here');
    return element.fail('M057_MANIFEST_E010', `feature \`${feature}\` lists \`${dependency}\`, which is ${what}`, hint);
  };

  const features = new Map<string, string[]>();
  for (const [name, field] of entries) {
    if (/^\w[\w+.-]*$/.test(name)) {
      features.set(name, field.list((element) => readEntry(element, name)) ?? []);
    } else {
      const hint = 'use letters, digits, `_`, `-`, `+` and `.`';
      field.failKey('M057_MANIFEST_E013', `\`${name}\` is not a valid feature name`, hint);
    }
  }
  return features;
}
