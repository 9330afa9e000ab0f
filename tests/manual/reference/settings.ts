import * as v from 'valibot';
import { userConfigSchemas } from '../../../daemon/project/check-user-config';
import { variables } from '../../../protocol/variables';
import { code, page, table } from './markdown';

export function settingsPage() {
  return page('Settings', 'protocol/variables.ts and the schemas of the config files', [
    'Strongest first: a flag, the environment, the manifest, user config, the default. Each command brings its own environment and reads the files anew, so the daemon never needs a restart.',
    '## User config',
    'These files are in `$MOCHI_HOME/config` where `MOCHI_HOME` is set, else in `$XDG_CONFIG_HOME/mochi` or `~/.config/mochi`. `config registry` and `login` write the last two.',
    ...[...userConfigSchemas].flatMap(([file, schema]) => [
      `### ${code(file)}`,
      table(['Table', 'Key', 'Default', 'Meaning'], keyRows(schema)),
    ]),
    '## Environment variables',
    'A switch is off for `0`, `false`, `no` and `off`, and on for any other value.',
    ...Object.entries(variables).flatMap(([heading, meanings]) => [
      `### ${heading}`,
      table(
        ['Variable', 'Meaning'],
        Object.entries(meanings).map(([name, meaning]) => [code(name), meaning]),
      ),
    ]),
  ]);
}

/** A row for each key of a table, and of the tables within it. */
function keyRows(schema, path: string[] = [], isRepeated = false): string[][] {
  const header = isRepeated ? `[[${path.join('.')}]]` : `[${path.join('.')}]`;
  return Object.entries(schema.entries).flatMap(([key, entry]: [string, v.GenericSchema]) => {
    const meaning = v.getDescription(entry);
    const [fallback, inner] = [v.getDefault(entry), entry.wrapped ?? entry];
    if (meaning) {
      const shown = fallback === undefined ? '' : code(JSON.stringify(fallback));
      return [[path.length > 0 ? code(header) : '', code(key), shown, meaning]];
    }
    if (inner.type === 'object') return keyRows(inner, [...path, key]);
    if (inner.item?.entries) return keyRows(inner.item, [...path, key], true);
    if (inner.type === 'record') return keyRows(inner.value, [...path, key, '"https://HOST"']);
    // Such a key is declared only to be refused with advice.
    if (inner.type === 'never') return [];
    throw new Error(`\`${[...path, key].join('.')}\` has no meaning: declare it with \`setting\``);
  });
}
