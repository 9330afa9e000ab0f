import { isDeepStrictEqual } from 'node:util';
import { nothingIfProblem } from '../../../protocol/failure';
import type { Fix, Warning } from '../../../protocol/problem';
import type { Conflict } from '../../core/resolver/explanation/conflict';
import { titleOf, whereOf } from '../../core/resolver/explanation/describe-edit';
import { type Edit, kindOf } from '../../core/resolver/explanation/edits';
import { searchFixes, type WantedFixes } from '../../core/resolver/explanation/fix-search';
import type { Trial } from '../../core/resolver/explanation/trials';
import type { Request } from '../../core/resolver/request';
import { type ResolveOutcome, resolve } from '../../core/resolver/resolve';
import type { Overlay } from '../../io/workspace/workspace';
import { manifestFilesOf } from '../../io/workspace/workspace';
import type { Context } from '../context';
import type { Project } from '../project';
import { withEdits } from '../project';
import { compilerFromEnvironment } from './compiler-choice';
import type { Consent } from './consent';
import { keepingPins } from './keep-pins';
import { diffOf } from './manifest-diff';
import { editedTexts } from './manifest-edits';
import { providerOf } from './provider';
import type { IndexReader } from './resolution-cache';
import { type ResolveInput, resolveInputFor, type SolveOptions } from './resolve-input';
import { checkOneSourceEach } from './single-source';
import { solve } from './solve';

export interface ProvenFix extends Fix {
  /** The whole new text of each manifest that it changes. */
  readonly texts: Overlay;
  /** With the fix made. */
  readonly input: ResolveInput;
  /** What else locking with it takes. */
  readonly options: Pick<SolveOptions & Consent, 'compiler' | 'granted'>;
  /** What is left for the user to do. */
  readonly warning?: Warning;
}

/** Adds to fixes what only a service can find out. */
export type ReviewFixes = (context: Context, project: Project, fixes: readonly ProvenFix[]) => Promise<ProvenFix[]>;

/** The ways out of a conflict, the smallest first. Each was made in the manifests' text, read back and solved. */
export async function provenFixes(
  context: Context,
  input: ResolveInput,
  conflict: Conflict,
  wanted: WantedFixes = {},
): Promise<ProvenFix[]> {
  const { candidates, solvable } = await context.daemon.resolutions.getOrCompute(
    ['fixes', input.cacheKey, wanted],
    input.project.catalog,
    (indexes) => searchCandidates(context, input, indexes, conflict, wanted),
  );
  const fixes: ProvenFix[] = [];
  for (const edits of candidates) {
    // An edit that leads to a package which cannot be read is no fix, but must not hide the conflict itself.
    const fix = await proveFix(context, input, edits, solvable).catch(nothingIfProblem);
    if (fix && !fixes.some(({ diff }) => diff === fix.diff)) fixes.push(fix);
  }
  return fixes;
}

/** What a client is told of a fix. */
export function toFixOption({ kind, title, diff, breaks }: Fix): Fix {
  return { kind, title, diff, ...(breaks && { breaks }) };
}

async function searchCandidates(
  context: Context,
  input: ResolveInput,
  indexes: IndexReader,
  { suspects }: Conflict,
  wanted: WantedFixes,
): Promise<{ candidates: Edit[][]; solvable: Request[] }> {
  const provider = providerOf(context, keepingPins(input, indexes));
  const solvable: Request[] = [];
  const trial = async ({ hints, ...request }: Request): Promise<ResolveOutcome> => {
    const outcome = await resolve({ ...request, hints }, provider);
    if ('failure' in outcome) return outcome;
    checkOneSourceEach(input.project.workspace, outcome.resolution);
    solvable.push(request);
    return outcome;
  };
  const unlessUnreadable: Trial = (request) => trial(request).catch(nothingIfProblem);
  return { candidates: await searchFixes(input.request(), suspects, unlessUnreadable, wanted), solvable };
}

/** Where the text reads back as the very request that a trial has solved, it need not be solved again. */
async function proveFix(
  context: Context,
  { project, options: asked }: ResolveInput,
  edits: readonly Edit[],
  solvable: readonly Request[],
): Promise<ProvenFix | undefined> {
  const { workspace } = project;
  const texts = editedTexts(workspace, edits);
  const upgrade = edits.find((edit) => edit.kind === 'upgrade-mochi');
  // The environment outranks the manifest, so an edit alone cannot move a compiler that it names.
  const compiler = compilerFromEnvironment(context) && upgrade?.version;
  const options = {
    compiler,
    granted: edits.flatMap((edit) => (edit.kind === 'add-capability' ? edit.capability : [])),
  };

  const quiet = { ...context, report: () => {} };
  const edited = await resolveInputFor(quiet, withEdits(quiet, project, texts), { ...asked, compiler });
  const isSolved = solvable.some((request) => isDeepStrictEqual(request, edited.request()));
  if (!isSolved && 'conflict' in (await solve(quiet, edited))) return undefined;
  const needsNewSetting = compiler && compiler.text !== compilerFromEnvironment(context)?.text;
  const warning = needsNewSetting
    ? { message: '`MOCHI_VERSION` still names the old compiler', hint: `set it to \`${compiler.text}\` or later` }
    : undefined;
  return {
    kind: kindOf(edits),
    title: titleOf(edits) + (workspace.members.length > 1 ? whereOf(edits) : ''),
    diff: diffOf(workspace.root, manifestFilesOf(workspace), texts),
    texts,
    input: edited,
    options,
    warning,
  };
}
