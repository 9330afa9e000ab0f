import { writeFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import type { Environment } from '../../../protocol/environment';
import type { Problem } from '../../../protocol/problem';
import { findCompiler } from '../../../protocol/programs/find-compiler';
import { originalPosition, withOriginalNames } from '../../../protocol/programs/link-map';
import { type Task, warn } from '../../../protocol/progress';
import type { Linked } from '../../core/linker/link';
import { type AbsolutePath, absolutePath } from '../../core/model/path';
import { writing } from '../platform/files';
import { runProcess } from '../platform/process';

const fileName = 'linked.mochi';

/** The first syntax or type error that the compiler finds, if there is a compiler. None of the program runs. */
export async function typeCheck(
  task: Task & { readonly env: Environment; readonly cwd: string },
  scratch: AbsolutePath,
  { text, map }: Linked,
): Promise<Problem | undefined> {
  const compiler = findCompiler(task.env, task.cwd);
  if (compiler === undefined) return undefined;
  const file = absolutePath(scratch, fileName);
  writing(file, () => writeFileSync(file, text));
  // The compiler has no verb that only checks, but `--ir` stops before running. It gets no publishing credential.
  const { PATH, HOME, SystemRoot } = task.env;
  const options = { cwd: scratch, env: { PATH, HOME, SystemRoot }, signal: task.signal };
  const { status, stderr, printedTooMuch } = await runProcess(compiler, ['run', fileName, '--ir'], options);
  if (status === 0 || printedTooMuch) return undefined;

  // It wraps some messages at any column.
  const said = withOriginalNames(map, stripVTControlCharacters(stderr)).replace(/\s+/g, ' ').trim();
  const [, message, line, column] = /error\[\w+\]: (.*?) --> linked\. ?mochi:(\d+):(\d+)/.exec(said) ?? [];
  if (message === undefined && !/(type|parse) error/i.test(said)) {
    warn(task, {
      message: `the compiler could not check the types: ${said.slice(0, 200) || `it ended with ${status}`}`,
    });
    return undefined;
  }
  const position = originalPosition(map, Number(line ?? 0), Number(column));
  return {
    code: 'M057_LINK_E012',
    message: message ?? said.slice(0, 400),
    hint: 'fix what the compiler says',
    location: position && { file: position.path, line: position.line, column: position.column },
  };
}
