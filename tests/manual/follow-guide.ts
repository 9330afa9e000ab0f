import { expect } from 'vitest';
import type { Project } from '../support/project';
import type { Sandbox } from '../support/sandbox';
import { readPage } from './repository';
import { shellWords } from './shell-words';

/** In the order in which they are read: each goes on in the folder of the one before. */
export const guidePages = ['write-a-library', 'use-packages', 'work-in-a-team', 'run-a-registry'].map(
  (name) => `docs/guide/${name}.md`,
);

const shownAddress = 'http://127.0.0.1:8057';

/**
 * Does what the guide says, and checks each command against the output shown, where a line `...` stands for any
 * lines. A `console` block is commands. Any other names a file in its first line, and is that file or a diff of it.
 */
export async function followGuide(sandbox: Sandbox, { hasCompiler }: { hasCompiler: boolean }) {
  const top = sandbox.folder('guide').withBin('mochi');
  const shell = new Shell(top);
  const skipped: string[] = [];
  const guide = guidePages.map(readPage).join('');
  for (const [, language, text] of guide.matchAll(/^```(\w*)\n(.*?)^```$/gms)) {
    if (language !== 'console') {
      save(top, text, language === 'diff');
      continue;
    }
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trimEnd().split('\n');
      if (!hasCompiler && /^mochi (?!pkg )/.test(command)) skipped.push(command);
      else await shell.type(command, shown.map((line) => `${line}\n`).join(''));
    }
  }
  return { folder: shell.folder, skipped };
}

function save(top: Project, text: string, isDiff: boolean) {
  const path = /^(?:#|\/\/) (\S+)\n/.exec(text)?.[1];
  if (!path) throw new Error(`this block of the guide names no file:\n${text}`);
  if (!isDiff) return top.write({ [path]: text });
  const side = (sign: string) => text.match(new RegExp(`(?<=^[${sign} ]).*\n`, 'gm'))?.join('') ?? '';
  expect(top.read(path)).toContain(side('-'));
  top.write({ [path]: top.read(path).replace(side('-'), side('+')) });
}

/** As much of a shell as the guide uses, on any system. */
class Shell {
  /** A server gets a free port in place of the one that is shown. */
  #address = shownAddress;

  constructor(public folder: Project) {}

  async type(command: string, shown: string) {
    const [program, ...words] = shellWords(command).map((word) =>
      word.replace('$PWD', this.folder.dir).replace(shownAddress, this.#address),
    );
    if (program === 'mochi') this.#compare(command, shown, await this.#mochi(words));
    else if (program === 'mkdir') this.folder.at(words[0]);
    else if (program === 'cd' && this.folder.exists(words[0])) this.folder = this.folder.at(words[0]);
    else if (program === 'export') this.folder = this.folder.withEnv(Object.fromEntries([words[0].split(/=(.*)/)]));
    else throw new Error(`cannot run \`${command}\``);
  }

  async #mochi(words: string[]) {
    if (words.at(-1) === '&') {
      const server = this.folder.start(...words.slice(0, -1), '--port', '0');
      [, this.#address] = await server.waitFor(/(http:\S+)\n/);
      return { status: 0, stdout: server.stdout, stderr: server.stderr };
    }
    const [operator, file] = /^[<>]$/.test(words.at(-2)) ? words.splice(-2) : [];
    const running = this.folder.start(...words);
    running.child.stdin.end(operator === '<' ? this.folder.read(file) : undefined);
    const outcome = await running.ended;
    if (operator !== '>') return outcome;
    this.folder.write({ [file]: outcome.stdout });
    return { ...outcome, stdout: '' };
  }

  #compare(command: string, shown: string, { status, stdout, stderr }) {
    const printed = (stderr + stdout).replaceAll('\\', '/').replaceAll(this.#address, shownAddress);
    const pattern = shown.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/^(\\\.){3}\n/gm, '(?:.*\n)+');
    if (!new RegExp(`^${pattern}$`).test(printed)) expect.soft(printed, command).toBe(shown);
    expect(status === 0, `${command} ended with ${status}:\n${printed}`).toBe(!shown.startsWith('error['));
  }
}
