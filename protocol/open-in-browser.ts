import { spawn } from 'node:child_process';
import type { Environment } from './environment';

const openers: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** It never fails. Print the address too, so that a browser that does not start costs one click. */
export function openInBrowser({ cwd, env }: { cwd: string; env: Environment }, url: string): void {
  const [opener = '', ...words] = env.BROWSER ? [env.BROWSER] : (openers[process.platform] ?? ['xdg-open']);
  spawn(opener, [...words, url], { cwd, env, stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
