import { transform } from 'sucrase';
import { isType } from '../../../core/linker/syntax/declarations';
import type { Files } from '../drivers/driver';
import { noCodeError } from '../drivers/errors';
import type { Library } from './library';
import { spellingIn, withoutHeader } from './output';
import { typeDeclarations } from './type-declarations';

/**
 * An ES module and its types, for npm and JSR alike. The back end's own TypeScript exports no function, fails a strict
 * check, and could not be imported from `node_modules`.
 */
export function javascriptPackage(library: Library, output: string): Files {
  const code = withoutTypes(withoutHeader(output, '//').replace(seededClock, realClock));
  const defined = new Set(Array.from(code.matchAll(topLevelName), ([, name]) => name));
  const exports = library.exports
    .filter(({ declaration }) => !isType(declaration))
    .map((item) => `  ${spellingIn(defined, item, `_${item.spelling}`)} as ${item.name},\n`);
  const parts = [
    '/* @ts-self-types="./index.d.ts" */\n',
    /\brequire\('\w+'\)/.test(code) ? defineRequire : '',
    code.trim(),
    `\n\nexport {\n${exports.join('')}};\n`,
  ];
  return new Map([
    ['index.js', parts.join('')],
    ['index.d.ts', typeDeclarations(library)],
  ]);
}

/** The back end's `now()` reads the environment on import, and gives pseudo-random numbers, for the sake of its tests. */
const seededClock = /^var _nowSeed = [\s\S]*?^function _now\(\)[\s\S]*?^\}$/m;
const realClock = 'function _now() {\n  return Date.now() * 1e6;\n}';

/** Its helpers call `require`, which an ES module lacks. */
const defineRequire =
  "import { createRequire as _createRequire } from 'node:module';\nconst require = _createRequire(import.meta.url);\n";

const topLevelName = /^(?:(?:async )?function|let|const|var) ([^\s(:=;]+)/gm;

function withoutTypes(typescript: string): string {
  try {
    return transform(typescript, { transforms: ['typescript'], disableESTransforms: true }).code;
  } catch (error) {
    throw noCodeError(
      `\`mochix build\` wrote TypeScript that cannot be read: ${(error as Error).message}`,
      'lower the package yourself, and name the folder with `prebuilt` under `[targets.typescript]`',
    );
  }
}
