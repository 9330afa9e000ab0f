import type { CodeDeclaration } from './code-table';
import type { codeTexts } from './code-texts';

export type Code = keyof typeof codeTexts;

export async function loadErrorCodes(): Promise<Readonly<Record<Code, CodeDeclaration>>> {
  return (await import('./code-texts')).codeTexts;
}

export async function exitStatusOf(code: Code): Promise<1 | 2> {
  return (await loadErrorCodes())[code].exitStatus;
}

/** `LOCK` for `M057_LOCK_E001`. */
export function areaOf(code: Code): string {
  return code.slice('M057_'.length, code.lastIndexOf('_'));
}
