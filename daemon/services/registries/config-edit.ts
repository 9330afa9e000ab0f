import { accessSync, readFileSync } from 'node:fs';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { didYouMean } from '../../../protocol/nearest';
import { ProblemError } from '../../../protocol/problem';
import type {
  addAlternateMethod,
  ConfigChange,
  removeAlternateMethod,
  setCredentialMethod,
  setDefaultRegistryMethod,
} from '../../../protocol/registries/config';
import { removeValue, setValue, valueAt } from '../../core/manifest/edit';
import { decodeSource, encodeSource } from '../../core/manifest/encoding';
import { definedEntries, type TomlEntries, tomlText } from '../../core/manifest/toml-text';
import { isRegistryName, isScope } from '../../core/model/name';
import { absolutePath } from '../../core/model/path';
import type { SourceFile } from '../../core/model/source-file';
import { writeUnlessDryRun } from '../../io/platform/check-writable';
import { fileProblem, isMissing } from '../../io/platform/file-errors';
import { acquireLock } from '../../io/platform/file-lock';
import { type Credential, tokenPattern } from '../../io/platform/http/credentials';
import { configFile, readConfigTable } from '../../io/platform/user-config';
import { writableHome } from '../../io/platform/writable-home';
import { type Address, parseAddress } from '../../io/registry/address';
import { readRegistriesFile } from '../../io/registry/registries-file';
import type { Context } from '../../project/context';
import { refuseIfHardOffline } from '../../project/offline';

type Edit = (file: SourceFile) => string;

export function setDefaultRegistry(
  context: Context,
  { url, blobs }: CheckedParamsOf<typeof setDefaultRegistryMethod>,
): Promise<ConfigChange> {
  const table = { url: storable(context, url).text, blobs: blobs && storable(context, blobs).text };
  return editConfig(context, { 'registries.toml': ({ text }) => setValue(text, ['default'], table) });
}

/** An alternate of the same name is replaced, so that a set-up script can run twice. */
export function addAlternate(
  context: Context,
  { name, url, blobs, priority, token, ...params }: CheckedParamsOf<typeof addAlternateMethod>,
): Promise<ConfigChange> {
  if (!isRegistryName(name)) {
    throw usageError(`a registry cannot be named \`${name}\``, 'use letters, digits, `-` and `_`, and not `default`');
  }
  const scopes = params.scopes.map((scope) => (scope.startsWith('@') ? scope : `@${scope}`));
  const invalid = scopes.find((scope) => !isScope(scope));
  if (invalid) throw usageError(`\`${invalid}\` is not a scope`, 'write it like `--scope @corp`');
  const address = storable(context, url);
  const table = {
    name,
    url: address.text,
    blobs: blobs && storable(context, blobs).text,
    priority,
    mirrors: params.mirrors.length > 0 ? params.mirrors.map((mirror) => storable(context, mirror).text) : undefined,
    scopes: scopes.length > 0 ? scopes : undefined,
  };
  return editConfig(context, {
    'registries.toml': ({ path, text }) => {
      const names = alternateNames(path);
      if (names.includes(name)) return setValue(text, ['alternate', names.indexOf(name)], table);
      if (/^\s*alternate\s*=/m.test(text)) return setValue(text, ['alternate', names.length], table);
      return withTable(text, '[[alternate]]', table);
    },
    ...(token === undefined ? {} : { 'auth.toml': credentialEdit(address, { token }) }),
  });
}

/** Its credential stays: that belongs to an origin, which other registries may share. */
export function removeAlternate(
  context: Context,
  { name }: CheckedParamsOf<typeof removeAlternateMethod>,
): Promise<ConfigChange> {
  return editConfig(context, {
    'registries.toml': ({ path, text }) => {
      const names = alternateNames(path);
      if (names.includes(name)) return removeValue(text, ['alternate', names.indexOf(name)]);
      const hint = didYouMean(name, names, '`mochi pkg config registry list` shows where each one is set');
      throw new ProblemError({ code: 'M057_CONFIG_E003', message: `\`${path}\` has no alternate \`${name}\``, hint });
    },
  });
}

export function setCredential(
  context: Context,
  { url, token, cert, key, remove }: CheckedParamsOf<typeof setCredentialMethod>,
): Promise<ConfigChange> {
  const address = storable(context, url);
  if (remove === (token !== undefined || cert !== undefined) || (key !== undefined && cert === undefined)) {
    throw usageError('it is not clear what to store', 'give `--token`, `--cert` with any `--key`, or `--remove` alone');
  }
  const credential = {
    ...(token !== undefined && { token }),
    ...(cert && { cert: existingFile(context, cert), key: key && existingFile(context, key) }),
  };
  return changeCredential(context, address, remove ? undefined : credential);
}

/** A key that is there as `undefined` is removed, and without `credential` all are. The others stay. */
export function changeCredential(context: Context, address: Address, credential?: Credential): Promise<ConfigChange> {
  return editConfig(context, { 'auth.toml': credentialEdit(address, credential) });
}

export function checkCredential({ token, username, password }: Credential): void {
  if (token !== undefined && !tokenPattern.test(token)) {
    throw usageError('the token is empty, or has a space or a character that is not ASCII', 'copy it again');
  }
  if (username?.includes(':')) throw usageError('a user name cannot hold a `:`', 'give the name alone');
  if (password === '') throw usageError('the password is empty', 'type it at the prompt, or give it on stdin');
}

function credentialEdit(address: Address, credential: Credential | undefined): Edit {
  if (address.kind === 'folder') throw usageError('a folder takes no credential', "give the registry's `https:` URL");
  if (credential) checkCredential(credential);
  const { origin } = new URL(address.text);
  const table = ['origins', origin];
  return ({ text }) => {
    const stored = valueAt(text, table) as TomlEntries | undefined;
    if (!credential || definedEntries({ ...stored, ...credential }).length === 0) return removeValue(text, table);
    if (!stored && !/^\s*origins\s*=/m.test(text)) return withTable(text, `[origins.${tomlText(origin)}]`, credential);
    return Object.entries(credential).reduce(
      (edited, [key, value]) =>
        value === undefined ? removeValue(edited, [...table, key]) : setValue(edited, [...table, key], value),
      text,
    );
  };
}

/** Changes only the bytes that it must, while no other command does. */
async function editConfig(context: Context, edits: Readonly<Record<string, Edit>>): Promise<ConfigChange> {
  refuseIfHardOffline(context, 'config registry');
  const lock = await acquireLock(
    absolutePath(writableHome(context.daemon.home, 'locks/user-config'), 'locks', 'user-config'),
    context.signal,
  );
  try {
    const changed = Object.entries(edits).flatMap(([name, edit]) => {
      const file = readEditable(configFile(context.env, context.cwd, name));
      const text = edit(file);
      const mode = name === 'auth.toml' ? 0o600 : undefined;
      return text === file.text ? [] : { path: file.path, content: encodeSource({ ...file, text }), mode };
    });
    await writeUnlessDryRun(context, ...changed);
    return { changed: changed.map(({ path }) => path), dryRun: context.dryRun };
  } finally {
    lock.release();
  }
}

function readEditable(file: string): SourceFile {
  const path = absolutePath(file);
  // Refuses a file that is not TOML, with an error that quotes none of it.
  readConfigTable(path);
  try {
    return decodeSource(path, readFileSync(path));
  } catch (error) {
    if (isMissing(error)) return { path, text: '', encoding: 'utf-8' };
    throw fileProblem(error, 'read', path);
  }
}

function alternateNames(path: string): string[] {
  return readRegistriesFile(path).alternate.map(({ name }) => name);
}

function withTable(text: string, header: string, table: TomlEntries): string {
  const lines = [header, ...definedEntries(table).map(([key, value]) => `${key} = ${tomlText(value)}`)];
  const spaced = text === '' ? [...lines, ''] : text.endsWith('\n') ? ['', ...lines, ''] : ['', '', ...lines];
  return text + spaced.join(text.includes('\r\n') ? '\r\n' : '\n');
}

/** A relative path is made absolute, since the file is read from other folders. */
function storable({ cwd }: Context, written: string): Address {
  const address = parseAddress(written, { label: 'the command', base: cwd });
  if (address.kind === 'folder' || !address.authorization) return address;
  throw usageError(
    'the address holds a password, and `registries.toml` is not private',
    'leave it out, and run `mochi pkg login <URL> --username <NAME>`',
  );
}

function existingFile({ cwd }: Context, written: string): string {
  const path = absolutePath(cwd, written);
  try {
    accessSync(path);
    return path;
  } catch (error) {
    throw fileProblem(error, 'read', path);
  }
}
