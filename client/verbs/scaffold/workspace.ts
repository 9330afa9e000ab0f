import type {
  MembershipChange,
  workspaceAddMethod,
  workspaceCheckMethod,
  workspaceInitMethod,
  workspaceListMethod,
  workspaceRemoveMethod,
} from '../../../protocol/scaffold/scaffold';
import { argument, manyArguments } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { bold, dim } from '../../output/paint';
import { count } from '../../output/quantities';

export const workspaceInit = defineVerb({
  name: 'workspace init',
  summary: 'Make the current folder the root of a workspace',
  details: 'By default its members are the packages up to two folders down, or else `packages/*`.',
  examples: ['workspace init', "workspace init 'libs/*' tools/cli"],
  inputs: { patterns: manyArguments('PATH', 'The folders of its members, or globs') },
  changesFiles: true,
  call: (input, session) => session.call<typeof workspaceInitMethod>('workspace/init', input),
  render({ manifest, patterns, members }, out, _input, { flags }) {
    const listed = `${patterns.join(', ')} (${count(members.length, 'member')})`;
    out.summary(`${flags.dryRun ? 'Would create' : 'Created'} a workspace in ${out.path(manifest)} for ${listed}`);
  },
});

export const workspaceList = defineVerb({
  name: 'workspace ls',
  aliases: ['workspace list'],
  summary: 'List the members of the workspace',
  examples: ['workspace ls --json'],
  call: (_input, session) => session.call<typeof workspaceListMethod>('workspace/list', {}),
  render({ members }, out) {
    if (members.length === 0) out.note('the workspace has no members');
    out.table(members.map(({ name, version, path }) => [bold(name), version, dim(path)]));
  },
});

export const workspaceAdd = defineVerb({
  name: 'workspace add',
  summary: 'Make a package a member of the workspace',
  details:
    'A package that is in no workspace becomes the root of one. The lock follows with the next `lock` or `fetch`.',
  examples: ['workspace add tools/cli'],
  inputs: { path: argument('PATH', "The package's folder") },
  changesFiles: true,
  call: (input, session) => session.call<typeof workspaceAddMethod>('workspace/add', input),
  render(change, out, _input, { flags }) {
    if (change.changed) out.summary(`${flags.dryRun ? 'Would add' : 'Added'} ${label(change)} to the workspace`);
    else out.summary(`${label(change)} is already a member`);
  },
});

export const workspaceRemove = defineVerb({
  name: 'workspace remove',
  summary: 'Take a member out of the workspace',
  details: 'Its files stay. A member that a glob matches is added to `exclude`.',
  examples: ['workspace remove @acme/cli'],
  inputs: { member: argument('MEMBER', 'Its name or its folder') },
  changesFiles: true,
  call: (input, session) => session.call<typeof workspaceRemoveMethod>('workspace/remove', input),
  render: (change, out, _input, { flags }) =>
    out.summary(`${flags.dryRun ? 'Would remove' : 'Removed'} ${label(change)} from the workspace`),
});

export const workspaceCheck = defineVerb({
  name: 'workspace check',
  summary: 'Check every manifest of the workspace, without resolving',
  details: 'It reports all faults at once: syntax, inheritance, paths, shared names and loops among members.',
  examples: ['workspace check'],
  call: (_input, session) => session.call<typeof workspaceCheckMethod>('workspace/check', {}),
  render: ({ members }, out) => out.summary(`No faults in ${count(members.length, 'member')}`),
});

function label({ name, path }: MembershipChange): string {
  return name === undefined ? path : `${bold(name)} (${path})`;
}
