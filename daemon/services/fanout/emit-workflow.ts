import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { emitWorkflowMethod, WorkflowResult } from '../../../protocol/fanout/fanout';
import type { CheckedParamsOf } from '../../../protocol/method';
import { ProblemError } from '../../../protocol/problem';
import { targetOf } from '../../core/model/ecosystem';
import { type AbsolutePath, absolutePath, portableRelative } from '../../core/model/path';
import { repositoryRoot } from '../../io/git/repository-root';
import { writeAtomically } from '../../io/platform/atomic-write';
import { readText } from '../../io/store/stored-json';
import type { Context } from '../../project/context';
import { openProject } from '../../project/project';
import { memberToPack } from '../pack';
import { onDiskOf } from '../programs';
import { refuseIfPrivate } from '../publish';
import { chooseEcosystems } from './choose-ecosystems';
import { settingsOf } from './drivers/driver';
import { npmClient } from './drivers/npm/driver';
import { openDriverHost, withScratch } from './open-driver-host';
import { workflowFor } from './workflow-text';

const standardPaths = { github: '.github/workflows/fan-out.yml', gitlab: '.gitlab-ci.yml' };

export async function emitWorkflow(
  context: Context,
  { targets, strict, out, ...params }: CheckedParamsOf<typeof emitWorkflowMethod>,
): Promise<WorkflowResult> {
  const { workspace, stored } = openProject(context);
  const member = memberToPack(workspace);
  refuseIfPrivate(member);
  const { section, directory } = onDiskOf(member);
  const chosen = chooseEcosystems(section, targets.length > 0 ? targets : ['all']);
  const root = repositoryRoot(workspace.root) ?? workspace.root;
  const isOnGitLab =
    /^\w+:\/\/[^/]*gitlab/.test(section.repository ?? '') || existsSync(join(root, standardPaths.gitlab));
  const service = params.service ?? (isOnGitLab ? 'gitlab' : 'github');

  const { text, setUp } = workflowFor(service, {
    chosen: new Map(chosen.map((ecosystem) => [ecosystem, settingsOf(section, ecosystem)])),
    strict,
    folder: portableRelative(root, directory),
    needsCompiler: chosen.some((ecosystem) => !section.targetSettings.get(targetOf[ecosystem])?.prebuilt),
    npmHost: service === 'gitlab' && chosen.includes('npm') ? await npmHost(context, directory) : undefined,
  });
  const path = out === undefined ? absolutePath(root, standardPaths[service]) : absolutePath(context.cwd, out);
  const existing = readText(path);
  if (existing !== undefined && existing !== text && !context.dryRun) {
    throw new ProblemError({
      code: 'M057_FAN_E008',
      message: `\`${path}\` holds another workflow`,
      hint: 'remove it, write beside it with `--out`, or print the new one with `--dry-run`',
    });
  }
  if (existing === undefined && !context.dryRun) await writeAtomically({ path, content: text });
  // The job publishes with `--locked`.
  const locking = stored ? [] : ['run `mochi pkg lock`, and commit the lock'];
  return { path, text, changed: existing !== text, setUp: [...locking, ...setUp] };
}

function npmHost(context: Context, directory: AbsolutePath): Promise<string> {
  return withScratch(async (scratch) => {
    const { stdout } = await npmClient(openDriverHost(context, directory, scratch)).must(['config', 'get', 'registry']);
    return new URL(stdout.trim()).hostname;
  });
}
