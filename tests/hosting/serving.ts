import type { Project } from '../support/project';

/** Starts `registry serve` or `mirror serve` on a free port. The sandbox stops it. */
export async function serve(folder: Project, ...words: string[]) {
  const command = folder.start(...words, '--port', '0');
  const [, url] = await command.waitFor(/ at (https?:\S+)\n/);
  return { url, command };
}
