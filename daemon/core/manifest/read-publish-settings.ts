import { type Ecosystem, ecosystems } from '../model/ecosystem';
import type { Field, Vocabulary } from './field';
import type { PublishSettings } from './manifest';
import { publishKeys } from './schema';

const ecosystemWords: Vocabulary<Ecosystem> = { noun: 'ecosystem', code: 'M057_MANIFEST_E008', words: ecosystems };

/** `[targets.publish.<ecosystem>]`. Whether a value suits its ecosystem is for that one's driver to say. */
export function readPublishSettings(section: Field): Map<Ecosystem, PublishSettings> {
  const settings = new Map<Ecosystem, PublishSettings>();
  for (const [, table] of section.entries()) {
    const ecosystem = table.keyAmong(ecosystemWords);
    if (!ecosystem) continue;
    const known: readonly string[] = publishKeys[ecosystem];
    table.withKeys(known);
    const text = (key: string): string | undefined => (known.includes(key) ? table.get(key).string() : undefined);
    const names = table.get('dependency-names').entries();
    settings.set(ecosystem, {
      name: text('name'),
      skip: table.get('skip').boolean(),
      dependencyNames: new Map(names.map(([name, field]) => [name, field.string() ?? ''])),
      framework: text('framework'),
      user: text('user'),
      registry: text('registry'),
      git: text('git'),
    });
  }
  return settings;
}
