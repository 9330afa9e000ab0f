import { expect, test } from 'vitest';
import { schema } from '../../daemon/core/manifest/schema';
import { readPage } from './repository';

test.each(['top', 'package', 'dependency', 'targets', 'target', 'capabilities', 'workspace', 'registry'] as const)(
  "the manifest's page names each key of the table `%s`",
  (table) => {
    const page = readPage('docs/reference/manifest.md');
    const isNamed = (key: string) => new RegExp(`[\`[.\\n]${key}[\`\\]. ]`).test(page);
    expect(schema[table].filter((key) => !isNamed(key))).toEqual([]);
  },
);
