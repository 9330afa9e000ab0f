import type { Files } from '../support/folder';
import type { Table } from '../support/manifest-text';
import type { ProjectDescription } from '../support/project';

/** Ends a string, an element or a comment in one syntax or another. */
export const awkward = 'Say "hi" & <b>]]></b> \\(x) #{y} \\x \'é\' 日本 😀 \\';

export const metadata = {
  description: awkward,
  license: 'MIT',
  authors: ['Mochi "the team" <team@example.com>', 'Its friends'],
  repository: 'https://github.com/example/strings',
  keywords: ['text'],
};

interface Options {
  name?: string;
  version?: string;
  package?: Table;
  dependencies?: Table;
  /** TOML that continues the last target's table. */
  more?: string;
}

/** A package that is fit to publish, with a `prebuilt` folder for each of the targets. */
export function library(
  codeByTarget: Record<string, Files>,
  { more = '', ...options }: Options = {},
): ProjectDescription {
  const targets = Object.entries(codeByTarget);
  const code = targets.flatMap(([target, files]) =>
    Object.entries(files).map(([path, content]) => [`dist/${target}/${path}`, content]),
  );
  return {
    name: '@acme/strings',
    version: '1.2.3',
    ...options,
    package: { ...metadata, ...options.package },
    more: targets.map(([target]) => `[targets.${target}]\nprebuilt = "dist/${target}"\n`).join('\n') + more,
    files: {
      'README.md': '# Strings\n\nFor text.\n',
      LICENSE: 'The terms.\n',
      'src/main.mochi': 'export fun shout(text: string): string {\n  return text + "!"\n}\n',
      ...Object.fromEntries(code),
    },
  };
}

/** Enough for each driver to accept. Only the suite with the real tools needs code that runs. */
export const someCode = {
  typescript: { 'index.js': 'export const one = 1;\n', 'index.d.ts': 'export const one: number;\n' },
  python: { 'strings/__init__.py': 'one = 1\n' },
  jvm: { 'acme/Strings.class': 'class' },
  dotnet: { 'Strings.dll': 'assembly' },
  rust: { 'src/lib.rs': 'pub const ONE: u8 = 1;\n' },
  beam: { 'src/strings.erl': '-module(strings).\n' },
  swift: { 'Strings.swift': 'public let one = 1\n' },
};
