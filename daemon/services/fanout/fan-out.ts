import { problemOf, usageError } from '../../../protocol/failure';
import type { FanOutResult, fanOutMethod, TargetReport } from '../../../protocol/fanout/fanout';
import type { CheckedParamsOf } from '../../../protocol/method';
import { type Problem, ProblemError } from '../../../protocol/problem';
import { warn } from '../../../protocol/progress';
import { type Ecosystem, targetOf } from '../../core/model/ecosystem';
import { listOfLiterals } from '../../core/model/english-list';
import { type AbsolutePath, absolutePath, isWithin } from '../../core/model/path';
import type { Target } from '../../core/model/target';
import { writeAtomically } from '../../io/platform/atomic-write';
import { checkWritable } from '../../io/platform/check-writable';
import type { LocalPackage } from '../../io/workspace/workspace';
import type { Context } from '../../project/context';
import { openProject } from '../../project/project';
import { memberToPack } from '../pack';
import { onDiskOf, undeclaredCapabilities } from '../programs';
import { refuseIfPrivate } from '../publish';
import { chooseEcosystems } from './choose-ecosystems';
import { digest } from './drivers/archives';
import type { Built, Upload } from './drivers/driver';
import { drivers } from './drivers/drivers';
import { loweringOf } from './lowering';
import { openDriverHost, refuseOffline, withScratch } from './open-driver-host';
import { type BackEnd, openBackEnd } from './source/back-end';

/** One ecosystem's way through the stages. */
interface TargetJob {
  readonly ecosystem: Ecosystem;
  status: TargetReport['status'];
  built?: Built;
  folder?: AbsolutePath;
  upload?: Upload;
  problem?: Problem;
}

/** No upload can be undone, so every target is built and checked before the first begins. */
export async function fanOut(
  context: Context,
  { targets, strict, otp, noUpload, out }: CheckedParamsOf<typeof fanOutMethod>,
): Promise<FanOutResult> {
  const project = openProject(context);
  const member = memberToPack(project.workspace);
  refuseIfPrivate(member);
  const legs = chooseEcosystems(onDiskOf(member).section, targets).map(
    (ecosystem): TargetJob => ({ ecosystem, status: 'skipped' }),
  );
  const uploader = otp ? { ...context, env: { ...context.env, npm_config_otp: otp } } : context;
  if (!noUpload) refuseOffline(context, 'write the artifacts with `--no-upload --out DIR`, or go online');
  const [undeclared, ...related] = undeclaredCapabilities(context, member);
  if (undeclared) throw new ProblemError({ ...undeclared, related });
  const standard = noUpload ? absolutePath(member.directory, '.mochi', 'publish') : undefined;
  const folder = out === undefined ? standard : absolutePath(context.cwd, out);
  if (folder) refuseInsidePrebuilt(member, folder);

  await withScratch(async (scratch) => {
    const backEnds = await openBackEnds(context, member, legs, scratch);
    const [ready, lacking] = [legs.filter(({ problem }) => !problem), legs.filter(({ problem }) => problem)];
    if (ready.length === 0) return;
    if (lacking.length > 0 && !strict && !noUpload && !context.dryRun) {
      const names = listOfLiterals(lacking.map(({ ecosystem }) => ecosystem));
      warn(context, {
        message: `no back end works for ${names}; going on with the rest`,
        hint: '`--strict` would upload nothing',
      });
    }
    const loweredFor = await loweringOf(context, project, member, scratch, backEnds);
    for (const leg of ready) {
      await attempt(context, leg, 'Building for', async () => {
        const { ecosystem } = leg;
        const driver = drivers[ecosystem];
        const built = await driver.build(await loweredFor(ecosystem), { env: context.env, task: context });
        leg.built = built;
        if (folder && context.dryRun) checkWritable(absolutePath(folder, built.artifacts[0].file));
        else if (folder) {
          await writeAtomically(
            ...built.artifacts.map(({ file, bytes }) => ({ path: absolutePath(folder, file), content: bytes })),
          );
          leg.folder = folder;
        }
        const upload = noUpload
          ? undefined
          : await driver.prepare(built, openDriverHost(uploader, member.directory, absolutePath(scratch, ecosystem)));
        if (context.dryRun) leg.status = 'planned';
        else if (upload) leg.upload = upload;
        else leg.status = 'built';
      });
    }
    for (const leg of legs) {
      const { upload } = leg;
      if (strict && legs.some(({ problem }) => problem)) break;
      if (!upload) continue;
      await attempt(context, leg, 'Uploading to', async () => {
        leg.status = await upload();
      });
    }
  });
  const error = legs.find(({ problem }) => problem)?.problem;
  return { name: member.name, version: member.release.version.text, targets: legs.map(reportOf), error };
}

/** For each target that has no `prebuilt` folder, before anything is resolved, fetched or sent. */
async function openBackEnds(
  context: Context,
  member: LocalPackage,
  legs: readonly TargetJob[],
  scratch: AbsolutePath,
): Promise<Map<Target, BackEnd>> {
  const backEnds = new Map<Target, BackEnd>();
  for (const leg of legs) {
    const target = targetOf[leg.ecosystem];
    if (backEnds.has(target) || member.manifest.package?.targetSettings.get(target)?.prebuilt !== undefined) continue;
    await attempt(context, leg, 'Finding a back end for', async () => {
      backEnds.set(target, await openBackEnd(context, member, target, scratch));
    });
  }
  return backEnds;
}

/** The next run would pack this one's artifacts, and so never make the same bytes. */
function refuseInsidePrebuilt(member: LocalPackage, folder: AbsolutePath): void {
  for (const { prebuilt } of onDiskOf(member).section.targetSettings.values()) {
    if (prebuilt === undefined || prebuilt === '.' || !isWithin(absolutePath(member.directory, prebuilt), folder))
      continue;
    throw usageError(`\`--out\` is inside the \`prebuilt\` folder \`${prebuilt}\``, 'give it a folder of its own');
  }
}

/** A problem ends this leg alone. */
async function attempt(context: Context, leg: TargetJob, title: string, work: () => Promise<void>): Promise<void> {
  context.report({ kind: 'work', title: `${title} ${leg.ecosystem}` });
  try {
    await work();
  } catch (error) {
    context.signal.throwIfAborted();
    leg.status = 'failed';
    leg.problem = problemOf(error);
  }
}

function reportOf({ ecosystem, status, built, folder, problem }: TargetJob): TargetReport {
  return {
    target: ecosystem,
    status,
    name: built?.name,
    version: built?.version,
    route: drivers[ecosystem].route,
    dependencies: built?.requirements.map(({ name, range }) => ({ name, range })) ?? [],
    artifacts: (built?.artifacts ?? []).map(({ file, bytes }) => ({
      file,
      bytes: bytes.length,
      sha256: digest('sha256', bytes),
      path: folder && absolutePath(folder, file),
    })),
    problem,
  };
}
