import { cancelled } from '../../protocol/failure';
import { ProblemError } from '../../protocol/problem';

/** From a prompt that does not echo, or else all of stdin less its line end. Its verb must never be one that the launcher forwards. */
export async function readSecret(prompt: string): Promise<string> {
  const { stdin, stderr } = process;
  if (!stdin.isTTY) {
    let text = '';
    for await (const chunk of stdin.setEncoding('utf8')) text += chunk;
    return text.replace(/^\ufeff|[\r\n]+$/g, '');
  }
  const { createInterface } = require('node:readline') as typeof import('node:readline');
  // With no output, readline edits the line and shows none of it.
  const reader = createInterface({ input: stdin, terminal: true, historySize: 0 });
  stderr.write(`${prompt}: `);
  try {
    return await new Promise((resolve, reject) => {
      reader.once('line', resolve).once('close', () => reject(new ProblemError(cancelled)));
    });
  } finally {
    reader.close();
    stderr.write('\n');
  }
}
