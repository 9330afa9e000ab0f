import { expect } from 'vitest';
import type { Project } from '../support/project';
import type { Sandbox } from '../support/sandbox';
import { readPage } from './repository';
import { shellWords } from './shell-words';

/**
 * Does what docs/guide.md says, and checks each command against the output shown, where a line `...` stands for any
 * lines. A `console` block is commands. Any other names a file in its first line, and is that file or a diff of it.
 */
export async function followGuide(sandbox: Sandbox, { hasCompiler }: { hasCompiler: boolean }) {
  const top = sandbox.folder('guide').withBin('mochi');
  const skipped: string[] = [];
  let shell = top;
  for (const [, language, text] of readPage('docs/guide.md').matchAll(/^```(\w*)\n(.*?)^```$/gms)) {
    if (language !== 'console') {
      save(top, text, language === 'diff');
      continue;
    }
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trimEnd().split('\n');
      if (!hasCompiler && /^mochi (?!pkg )/.test(command)) skipped.push(command);
      else shell = await type(shell, command, shown);
    }
  }
  return { shell, skipped };
}

function save(top: Project, text: string, isDiff: boolean) {
  const path = /^(?:#|\/\/) (\S+)\n/.exec(text)?.[1];
  if (!path) throw new Error(`this block of the guide names no file:\n${text}`);
  if (!isDiff) return top.write({ [path]: text });
  const side = (sign: string) => text.match(new RegExp(`(?<=^[${sign} ]).*\n`, 'gm'))?.join('') ?? '';
  expect(top.read(path)).toContain(side('-'));
  top.write({ [path]: top.read(path).replace(side('-'), side('+')) });
}

/** Gives the shell as the command leaves it. */
async function type(shell: Project, command: string, shown: string[]) {
  const [program, ...words] = shellWords(command).map((word) => word.replace('$PWD', shell.dir));
  if (program === 'cd') return shell.at(words[0]);
  if (program === 'export') return shell.withEnv(Object.fromEntries([words[0].split(/=(.*)/)]));
  if (program === 'echo' && words[1] === '>') {
    shell.write({ [words[2]]: `${words[0]}\n` });
    return shell;
  }
  expect(program, command).toBe('mochi');
  const { status, stdout, stderr } = await shell.exec(...words);
  const printed = (stderr + stdout).replaceAll('\\', '/');
  const expected = shown.map((line) => `${line}\n`).join('');
  const pattern = expected.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/^(\\\.){3}\n/gm, '(?:.*\n)+');
  if (!new RegExp(`^${pattern}$`).test(printed)) expect.soft(printed, command).toBe(expected);
  expect(status === 0, `${command} ended with ${status}`).toBe(!expected.startsWith('error['));
  return shell;
}
