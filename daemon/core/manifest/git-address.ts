// A manifest may come from a stranger, so its git addresses and refs are held to forms that git cannot take for an
// option, a remote helper or a refspec.

const urlForm = /^(?:https?|ssh|git):\/\/(?:[^/\s]*@)?[\w[][^\s]*$/;
const scpForm = /^(?:\w[\w.-]*@)?\w[\w.-]+:(?![-:]|\/\/)\S+$/;
const localForm = /^(?:file:\/\/|\/|[A-Za-z]:[\\/])/;

export function isGitAddress(text: string): boolean {
  if (/\p{Cc}|:\/\/-|@-/u.test(text)) return false;
  return urlForm.test(text) || scpForm.test(text) || localForm.test(text);
}

/** The address as a lock holds it. An SSH user name is part of the address; over HTTP it is often a token. */
export function withoutCredentials(address: string): string {
  return address.replace(/^(https?:\/\/)[^/]*@/, '$1').replace(/^(\w+:\/\/[^/:@]*):[^/]*@/, '$1@');
}

/** The rules of `git check-ref-format`, and no leading `-` or `+`. */
export function isGitRefName(text: string): boolean {
  return !/^$|^[-+/]|[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[./]$|^@$/u.test(text);
}

export function isCommitId(text: string): boolean {
  return /^[0-9a-f]{40}$/.test(text);
}

export function isLocalAddress(address: string): boolean {
  return localForm.test(address);
}
