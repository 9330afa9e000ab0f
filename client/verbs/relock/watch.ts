import type { RelockEvent } from '../../../protocol/relock/events';
import type { WatchResult, watchMethod } from '../../../protocol/relock/watch';
import { defineVerb } from '../../command-line/verb';
import { dim } from '../../output/paint';
import type { Session } from '../../session';
import { acceptedLines, changeLines } from '../dependencies/lock-output';

export const watch = defineVerb({
  name: 'watch',
  summary: 'Show what auto-relock does as manifests are saved',
  details: 'It runs until Ctrl-C. With --json, each event is one line of JSON on stderr.',
  examples: ['watch'],
  call: (_input, session) => attach(session),
  render({ root, inactive }, out) {
    out.summary(`Watching ${root} ${dim('(Ctrl-C to stop)')}`);
    if (inactive) out.note(inactive);
  },
  after: (_result, session) => session.stayAttached(),
});

function attach(session: Session): Promise<WatchResult> {
  return session.call<typeof watchMethod>('watch', {}, (progress) => {
    if (progress.kind !== 'relock') session.out.progress(progress);
    else if (session.flags.json) session.out.note(JSON.stringify(progress.event));
    else show(progress.event, session);
  });
}

function show(event: RelockEvent, { out, flags }: Session): void {
  const say = (text: string): void => out.summary(`${dim(new Date().toTimeString().slice(0, 8))} ${text}`);
  switch (event.kind) {
    case 'done':
      say(event.written ? `Relocked and fetched in ${event.ms} ms` : 'The lock is up to date');
      for (const line of changeLines(event.changes, false)) out.summary(line);
      for (const line of acceptedLines(event.acceptedCapabilities, false)) out.summary(line);
      break;
    case 'failed':
      say('Kept the last good lock');
      out.problem(event.problem);
      break;
    case 'waiting':
      say(`Waiting for git to finish ${event.operation}`);
      break;
    case 'polling':
      say(`Cannot watch (${event.reason}), so looking once a second`);
      break;
    default:
      if (flags.verbose) say(dim(event.kind));
  }
}
