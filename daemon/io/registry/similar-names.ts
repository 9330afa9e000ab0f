import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import * as v from 'valibot';
import { compareText } from '../../core/model/collections';
import { isPackageName, type PackageName, splitName } from '../../core/model/name';
import { fileProblem, isMissing } from '../platform/file-errors';
import type { Address } from './address';
import { checkRegistryFolder } from './folder-source';
import { nameAtIndexPath } from './layout';
import type { RegistrySources } from './sources';

const mostSuggestions = 50;
const hitsSchema = v.pipe(v.string(), v.parseJson(), v.array(v.object({ name: v.string() })));

/** A folder is listed; a server is asked through its search, if it has one. */
export async function namesLike(sources: RegistrySources, address: Address, text: string): Promise<PackageName[]> {
  const scored = (await candidates(sources, address, text)).map((name) => ({ name, score: nameScore(name, text) }));
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || compareText(a.name, b.name))
    .slice(0, mostSuggestions)
    .map(({ name }) => name);
}

/** From 1 for the very name, through its start and its parts, to a near miss; 0 for no likeness. */
export function nameScore(name: PackageName, text: string): number {
  const wanted = text.toLowerCase();
  const { base } = splitName(name);
  if (name === wanted) return 1;
  if (base === wanted) return 0.9;
  if (name.startsWith(wanted) || base.startsWith(wanted)) return 0.8;
  if (name.includes(wanted)) return 0.6;
  const wantedBase = withoutScope(wanted);
  const allowed = typosAllowedIn(wantedBase);
  if (Math.abs(base.length - wantedBase.length) > allowed) return 0;
  const edits = typos(base, wantedBase);
  return edits <= allowed ? (3 - edits) / 10 : 0;
}

export function withoutScope(text: string): string {
  return text.startsWith('@') ? text.slice(text.indexOf('/') + 1) : text;
}

export function typosAllowedIn(word: string): number {
  return Math.min(2, Math.floor(word.length / 3));
}

/** Every package of a folder registry, sorted. */
export async function namesInFolder(folder: string): Promise<PackageName[]> {
  checkRegistryFolder(folder);
  const below = async (path: readonly string[]): Promise<string[]> => {
    if (path.length === 4) return [path.join('/')];
    const entries = await entriesOf(join(folder, ...path));
    const inLayout = entries.filter((entry) => path.length >= 2 || /^[\w-]{1,2}$/.test(entry));
    return (await Promise.all(inLayout.map((entry) => below([...path, entry])))).flat();
  };
  return (await below([])).flatMap((path) => nameAtIndexPath(path) ?? []).sort(compareText);
}

/** Two swapped letters are one slip of the hand, though they take two edits. */
function typos(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && [...a].sort().join() === [...b].sort().join() ? 1 : edits;
}

async function candidates(sources: RegistrySources, address: Address, text: string): Promise<PackageName[]> {
  if (address.kind === 'folder') return namesInFolder(address.text);
  const query = new URLSearchParams({ q: text, limit: `${mostSuggestions}` });
  const hits = v.parse(hitsSchema, (await sources.withoutRetries().askApi(address, `_search?${query}`)) ?? '[]');
  return hits.map(({ name }) => name).filter(isPackageName);
}

async function entriesOf(folder: string): Promise<string[]> {
  try {
    return await readdir(folder);
  } catch (error) {
    if (isMissing(error)) return [];
    throw fileProblem(error, 'read', folder);
  }
}
