// Which commands the native launcher has the daemon run.

import { buildId } from '../../protocol/build';
import { requestVariables } from '../../protocol/environment';
import { globalFlags } from '../command-line/global-flags';
import { flagName } from '../command-line/inputs';
import { otherSpellings } from '../command-line/other-spellings';
import type { Verb } from '../command-line/verb';

/**
 * By their first word. None of them takes a credential, reads stdin, or stays attached, and only `run` starts a program,
 * which it leaves to the launcher. A verb that is
 * left out is only slower.
 */
const forwardedVerbs = new Set([
  ...['add', 'remove', 'lock', 'update', 'upgrade', 'tree', 'why', 'why-not', 'why-capability', 'outdated'],
  ...['licenses', 'fetch', 'vendor', 'cache', 'link', 'run', 'check', 'permissions', 'api', 'audit', 'sbom'],
  ...['pack', 'info', 'search', 'new', 'init', 'workspace'],
]);
/** Each is about the caller's own process, or comes before words for another program. */
const localFlags = ['--no-daemon', '--trace', '--'];

export function isForwarded({ name, inProcess, after }: Verb): boolean {
  return forwardedVerbs.has(firstWord(name)) && !inProcess && !after;
}

/**
 * The text of dist/launcher.txt. A command is forwarded if it has a `verb` after any number of `switch` and `option`
 * flags, and no `local` word anywhere.
 */
export function launcherRules(verbs: readonly Verb[]): string {
  const namesOf = (some: readonly Verb[]): string[] => some.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  const forwarded = new Set(namesOf(verbs.filter(isForwarded)).map(firstWord));
  for (const [spelling, meaning] of Object.entries(otherSpellings.verbSpellings)) {
    if (forwarded.has(firstWord(meaning))) forwarded.add(firstWord(spelling));
  }
  const exceptions = namesOf(verbs.filter((verb) => !isForwarded(verb))).filter((name) =>
    forwarded.has(firstWord(name)),
  );
  const flags = Object.entries(globalFlags).flatMap(([key, { form, short }]) =>
    [flagName(key), ...(short ? [`-${short}`] : [])].map((name) => `${form} ${name}`),
  );
  return [
    '# What the native launchers beside this file send to the daemon.',
    `build ${buildId}`,
    ...[...forwarded].map((word) => `verb ${word}`),
    ...flags,
    ...[...localFlags, ...exceptions.map(lastWord)].map((word) => `local ${word}`),
    ...requestVariables.map((name) => `variable ${name}`),
    '',
  ].join('\n');
}

function firstWord(name: string): string {
  return name.replace(/ .*/, '');
}

function lastWord(name: string): string {
  return name.replace(/.* /, '');
}
