import type {
  SbomDiff,
  SbomDocument,
  SbomFormat,
  sbomConvertMethod,
  sbomDiffMethod,
  sbomShowMethod,
} from '../../../protocol/audit/sbom';
import { usageError } from '../../../protocol/failure';
import type { CheckedParamsOf } from '../../../protocol/method';
import { type OutputKind, refuseToReplaceOther } from '../../../protocol/output-file';
import { warn } from '../../../protocol/progress';
import { listOfLiterals } from '../../core/model/english-list';
import { absolutePath } from '../../core/model/path';
import { targets } from '../../core/model/target';
import { diffSboms } from '../../core/sbom/diff';
import { documentOf, textOfDocument } from '../../core/sbom/format';
import type { Reading } from '../../core/sbom/reading';
import type { Sbom } from '../../core/sbom/sbom';
import { writeUnlessDryRun } from '../../io/platform/check-writable';
import type { Context } from '../../project/context';
import { currentLock } from '../../project/locking/ensure-lock';
import { parseChoice } from '../../project/parse-choice';
import { openProject } from '../../project/project';
import { projectSbom, type SbomOptions, scopeOf } from '../../project/sbom/project-sbom';
import { openSbomInput, parseSbomInput } from './sbom-input';

export async function showSbom(
  context: Context,
  params: CheckedParamsOf<typeof sbomShowMethod>,
): Promise<SbomDocument> {
  const { subject, dev, workspace, out } = params;
  const target = params.target === undefined ? undefined : parseChoice(params.target, 'target', targets);
  if (subject === undefined) {
    const { format = 'cyclonedx' } = params;
    return writeOrReturn(
      context,
      format,
      documentOf(await sbomOfCurrentProject(context, workspace, { target, dev }), format),
      out,
    );
  }
  if (target || dev || workspace) {
    throw usageError(
      `the SBOM of \`${subject}\` is already made, so \`--target\`, \`--dev\` and \`--workspace\` cannot shape it`,
      'leave them out, or leave out the name to describe your project',
    );
  }
  const reading = parseSbomInput(await openSbomInput(context, subject), params.format);
  const { format = reading.format } = params;
  return writeOrReturn(context, format, convertDocument(context, reading, format), out);
}

export async function convertSbom(
  context: Context,
  { file, to, out }: CheckedParamsOf<typeof sbomConvertMethod>,
): Promise<SbomDocument> {
  const reading = parseSbomInput(await openSbomInput(context, file));
  const format = to ?? (reading.format === 'spdx' ? 'cyclonedx' : 'spdx');
  return writeOrReturn(context, format, convertDocument(context, reading, format), out);
}

export async function diffSbom(context: Context, params: CheckedParamsOf<typeof sbomDiffMethod>): Promise<SbomDiff> {
  const read = async (word: string): Promise<Sbom> => parseSbomInput(await openSbomInput(context, word)).sbom;
  const old = await read(params.old);
  const isWorkspace = old.root.version === undefined;
  const current =
    params.new === undefined ? sbomOfCurrentProject(context, isWorkspace, scopeOf(old)) : read(params.new);
  return { changes: diffSboms(old, await current) };
}

async function sbomOfCurrentProject(context: Context, isWhole: boolean, options: SbomOptions): Promise<Sbom> {
  const project = openProject(context);
  const { workspace } = project;
  const member = isWhole ? undefined : workspace.current;
  return projectSbom(context, workspace, member, await currentLock(context, project), options);
}

/** A document that is already in the format stays as it is. */
function convertDocument(context: Context, reading: Reading, format: SbomFormat): object {
  if (reading.format === format) return reading.document;
  if (reading.leftOut.length > 0) {
    warn(context, {
      message: `the conversion leaves out ${listOfLiterals(reading.leftOut, 8)}`,
      hint: 'it keeps names, versions, package URLs, hashes, licences, suppliers, properties and the graph',
    });
  }
  return documentOf(reading.sbom, format);
}

const sbomKind: OutputKind = {
  flag: '--out',
  noun: 'SBOM',
  recognises: (head) => /^\s*\{.*("bomFormat"|spdx\.org\/rdf\/)/s.test(head.toString()),
};

async function writeOrReturn(
  context: Context,
  format: SbomFormat,
  document: object,
  out?: string,
): Promise<SbomDocument> {
  if (out === undefined || out === '-') return { format, document };
  const path = absolutePath(context.cwd, out);
  refuseToReplaceOther(path, out, sbomKind);
  await writeUnlessDryRun(context, { path, content: textOfDocument(document) });
  return { format, document, path };
}
