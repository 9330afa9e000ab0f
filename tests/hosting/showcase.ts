import { writeFileSync } from 'node:fs';
import type { FolderRegistry } from '../support/folder-registry';
import { manifestText } from '../support/manifest-text';

const readme = `# JSON for Mochi

Reads and writes **JSON**, as a whole or as a stream. See [the usage](#usage), the [guide](https://example.com/guide)
and the [change log](CHANGELOG.md).

## Usage

\`\`\`mochi
import "@mochi/json" as json

let settings = json.parse("{ \\"name\\": \\"weather\\", \\"units\\": \\"metric\\", \\"stations\\": [\\"north\\", \\"south\\", \\"east\\"] }")
print(settings["name"])
\`\`\`

| Function | Gives | Limit |
|---|---|--:|
| \`parse\` | A value, or an error with its place | 64 |
| \`format\` | Text | 128 |

> Numbers keep all their digits.
`;

const jsonSource = (version) => `/// Any JSON value.
export type Value = Null | Text(text: string)
/// Gives \`Null\` for what is no JSON.
export fun parse(text: string${version === '1.2.0' ? ', depth: int' : ''}): Value { return Null }`;

/** Each piece would set `window.ran` if a page took it for markup. */
export const markup = {
  text: '"></title></textarea><script>window.ran=1</script><img src=x onerror="window.ran=1">',
  readme: [
    '# <script>window.ran=1</script>',
    '<img src=x onerror="window.ran=1"><svg onload="window.ran=1"></svg><iframe srcdoc="<script>top.ran=1</script>">',
    '[one](javascript:window.ran=1) [two](JaVa&#x73;cript:window.ran=1) <javascript:window.ran=1> [three](data:text/html,x)',
    '![x" onerror="window.ran=1](x) [four](#a \'" onfocus="window.ran=1" autofocus="\')',
    '```"><script>window.ran=1</script>\n</code></pre><script>window.ran=1</script>\n```',
  ].join('\n\n'),
};

export const signer = 'https://token.actions.example.com https://github.com/acme/json publish.yml';

/** A registry with something for every part of the pages. */
export async function fillShowcase(registry: FolderRegistry) {
  const filesOf = (name, version, about, text, source) => ({
    'src/main.mochi': source,
    'mochi.toml': manifestText({ package: { name, version, ...about } }),
    'README.md': text,
  });
  const about = {
    description: 'Reads and writes JSON, as a whole or as a stream',
    keywords: ['Parser', 'serialization'],
    repository: 'https://github.com/acme/json',
    authors: ['The Acme team'],
  };
  const history = {
    ...Object.fromEntries(Array.from({ length: 9 }, (_, minor) => [`0.${minor + 1}.0`, { capabilities: ['clock'] }])),
    '1.0.0': { capabilities: ['fs.read'] },
    '1.1.0': { capabilities: ['fs.read', 'proc.spawn'], yanked: 'starts a program by mistake' },
    '1.2.0': { capabilities: ['fs.read'], optionalCapabilities: ['net.dial'] },
  };
  for (const [month, [version, release]] of Object.entries(history).entries()) {
    const { blobPath } = await registry.add('@mochi/json', version, {
      dependencies: { strings: '^0.4', 'http-client': { version: '>=2.1, <4', optional: true } },
      features: { remote: ['http-client'] },
      license: 'MIT',
      releasedAt: new Date(Date.UTC(2025, month, 9)).toISOString(),
      line: { pr: { signer } },
      files: filesOf('@mochi/json', version, about, readme, jsonSource(version)),
      ...release,
    });
    writeFileSync(`${blobPath}.sigstore`, JSON.stringify({ of: version }));
  }
  const others = {
    strings: ['0.4.7', 'Splits, joins and pads text', {}],
    'http-client': ['3.0.2', 'Talks HTTP, with JSON bodies if asked', { strings: '^0.4' }],
    'json-schema': ['0.3.0', 'Checks a value against a schema', { '@mochi/json': '^1' }],
    '@acme/settings': ['2.5.1', 'Layered settings from files and the environment', { '@mochi/json': '^1.2' }],
  } as const;
  for (const [day, [name, [version, description, dependencies]]] of Object.entries(others).entries()) {
    await registry.add(name, version, { description, dependencies, releasedAt: `2026-02-1${day}T00:00:00Z` });
  }
  const { text } = markup;
  const unruly = { description: text, keywords: [text], authors: [text], homepage: 'javascript:window.ran=1' };
  await registry.add('unruly', '0.9.0', { yanked: text });
  await registry.add('unruly', '1.0.0', {
    license: text,
    line: { pr: { signer: text } },
    files: filesOf(
      'unruly',
      '1.0.0',
      { ...unruly, repository: `https://example.com/${text}` },
      markup.readme,
      `/// ${text}\nexport fun run() {}`,
    ),
  });
  const advisories = [
    {
      id: 'MCHI-2025-0007',
      package: '@mochi/json',
      affected: '>=1.0.0, <1.2.0',
      patched: '>=1.2.0',
      severity: 'high',
      title: 'Deep nesting exhausts the stack',
    },
    { id: 'MCHI-2025-0008', package: '@mochi/json', affected: '*', title: 'Withdrawn', withdrawn: true },
    { id: 'MCHI-2026-0001', package: 'unruly', affected: '*', title: text },
  ];
  registry.write({
    'advisories/index.jsonl': advisories
      .map(({ id, package: name }) => `${JSON.stringify({ id, package: name })}\n`)
      .join(''),
    ...Object.fromEntries(advisories.map((each) => [`advisories/by-id/${each.id}.yaml`, JSON.stringify(each)])),
  });
}
