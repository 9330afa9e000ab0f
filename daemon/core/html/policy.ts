import { createHash } from 'node:crypto';

/** How a Content-Security-Policy names the one inline script or style that it allows. */
export function cspHashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
