/** Its start tells a client what a token is for, and a scanner that it is a secret. */
export const personalTokenPattern = /mochi_(read|write)_[\da-f]{48}/;

/** Where the token goes when a proxy in front of the registry wants `Authorization` for its own password. */
export const tokenHeader = 'x-mochi-token';

export function isPersonalToken(text: string | undefined): boolean {
  return text !== undefined && personalTokenPattern.exec(text)?.[0] === text;
}

export function isReadOnlyToken(text: string): boolean {
  return isPersonalToken(text) && text.startsWith('mochi_read_');
}
