import { createVSIX } from '@vscode/vsce';
import type { Folder } from '../../support/folder';

/**
 * Packs a stand-in for Mochi's own extension, which is in no registry. It claims the same language and grammar scope,
 * and its name sorts before ours as that one's does, so VS Code would let ours win. Its grammar paints `print` as a comment.
 */
export async function packLanguageExtension(folder: Folder) {
  const manifest = {
    name: 'mochi',
    publisher: 'mochi-lang',
    version: '0.1.0',
    engines: { vscode: '^1.80.0' },
    main: 'extension.js',
    files: ['extension.js', 'grammar.json'],
    activationEvents: ['onLanguage:mochi'],
    capabilities: { untrustedWorkspaces: { supported: true } },
    contributes: {
      languages: [{ id: 'mochi', extensions: ['.mochi'] }],
      grammars: [{ language: 'mochi', scopeName: 'source.mochi', path: 'grammar.json' }],
    },
  };
  folder.write({
    'package.json': JSON.stringify(manifest),
    'grammar.json': JSON.stringify({ scopeName: 'source.mochi', patterns: [{ name: 'comment', match: 'print' }] }),
    'extension.js': `const { languages } = require('vscode');
      exports.activate = () => {
        languages.registerHoverProvider('mochi', { provideHover: () => ({ contents: ['From the language'] }) });
        languages.registerCompletionItemProvider('mochi', { provideCompletionItems: () => [{ label: 'keyword' }] }, '.');
      };`,
  });
  const packagePath = folder.path('language.vsix');
  await createVSIX({
    cwd: folder.dir,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
  return packagePath;
}
