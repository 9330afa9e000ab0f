import { newFolder } from '../harness/scratch.mjs';
import { checkAnswer } from '../workloads/graph.mjs';
import { lockedIn } from './lock-file.mjs';
import { declareUnseen, folderRegistry } from './mochi.mjs';

/** The ways to solve a root of one graph. Each makes a manifest that the daemon has not seen, and checks the answer. */
export class MochiSolver {
  cwd = newFolder('app');

  static async start(daemon, graph) {
    return Object.assign(new MochiSolver(), { daemon, graph, registry: await folderRegistry(graph) });
  }

  request(root, params) {
    declareUnseen(this.cwd, root.dependencies);
    return this.requestAgain(root, params);
  }

  /** An editor writes no lock, and shows a conflict as soon as it is explained. So that is where the time ends. */
  async requestAgain(root, params) {
    const { daemon, cwd, registry } = this;
    const heard = { spans: [] };
    const hear = ({ kind, spans }) => {
      if (kind === 'conflict') heard.explained = elapsed();
      if (kind === 'spans') heard.spans = spans;
    };
    daemon.progress.on(cwd, hear);
    const elapsed = daemon.stopwatch();
    const result = await daemon.call('resolve', cwd, { registry, write: false, ...params }).catch(unlessConflict);
    const answered = elapsed();
    daemon.progress.off(cwd, hear);
    checkAnswer(
      'mochid',
      this.graph,
      root,
      result?.packages.filter(({ name }) => name !== 'app'),
    );
    return { ...(result ? answered : heard.explained), answered, spans: heard.spans };
  }

  async command(root, flags = [], env = {}) {
    const cwd = declareUnseen(this.cwd, root.dependencies);
    const words = ['lock', '--quiet', '--registry', this.registry, ...flags];
    const run = await this.daemon.timeCommand(words, { cwd, env, statuses: [0, 1] });
    checkAnswer('mochid', this.graph, root, lockedIn(cwd, 'mochi.lock'));
    return run;
  }
}

function unlessConflict(error) {
  if (error.data?.code !== 'M057_SOLVER_E002') throw error;
}
