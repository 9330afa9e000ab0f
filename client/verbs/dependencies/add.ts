import type { addMethod, removeMethod } from '../../../protocol/dependencies/lock';
import type { fetchMethod } from '../../../protocol/install/fetch';
import { listOption, manyArguments, namingDependency, option, toggle } from '../../command-line/inputs';
import { defineVerb } from '../../command-line/verb';
import { lockingInputs, renderLocking } from './lock-output';

const tableInputs = {
  dev: toggle('In [dev-dependencies]', 'D'),
  build: toggle('In [build-dependencies]'),
  target: option('TARGET', 'In the table of this target or platform'),
};

export const add = defineVerb({
  name: 'add',
  summary: 'Add dependencies to the manifest, and lock them',
  members: 'many',
  details: 'Without a range, the manifest gets the caret range of the newest version that works with the rest.',
  examples: [
    'add @mochi/json',
    'add @mochi/json@^1.2 --features streaming',
    'add --dev @mochi/test',
    'add ../util',
    'add https://example.com/exotic.git --tag v0.2.0',
  ],
  changesFiles: true,
  inputs: {
    packages: manyArguments('PACKAGE[@RANGE]', 'What to add: a name, a folder or a git URL'),
    ...tableInputs,
    features: listOption('NAMES', 'Features to switch on', 'F'),
    noDefaultFeatures: toggle('Leave its default features off'),
    exact: toggle('Pin the version with `=`', 'E'),
    rename: option('NAME', 'Import it by this name'),
    fetch: toggle('Install it too'),
    optional: toggle('Only where a feature asks for it'),
    capabilities: listOption('NAMES', 'The most that it may require, or `none`'),
    path: option('DIR', 'Take it from a folder'),
    git: option('URL', 'Take it from a git repository'),
    branch: option('NAME', 'With --git: follow this branch'),
    tag: option('NAME', 'With --git: take this tag'),
    rev: option('COMMIT', 'With --git: take this commit'),
    from: option('REGISTRY', 'Take it from the alternate registry of this name'),
    ...lockingInputs,
  },
  async call({ capabilities, fetch, ...input }, session) {
    const added = await session.call<typeof addMethod>('add', {
      ...input,
      capabilities: capabilities.length > 0 ? capabilities.filter((name) => name !== 'none') : undefined,
    });
    if (fetch && !session.flags.dryRun)
      await session.call<typeof fetchMethod>('fetch', { members: { names: [], exclude: [] } });
    return added;
  },
  render: renderLocking,
});

export const remove = defineVerb({
  name: 'remove',
  aliases: ['rm'],
  summary: 'Remove dependencies from the manifest and the lock',
  members: 'many',
  details: 'Unless a flag picks a table, a package goes from all of them.',
  examples: ['remove @mochi/json', 'remove --dev @mochi/test'],
  changesFiles: true,
  inputs: {
    packages: namingDependency(manyArguments('PACKAGE', 'What to remove', { required: true })),
    ...tableInputs,
    ...lockingInputs,
  },
  call: (input, session) => session.call<typeof removeMethod>('remove', input),
  render: renderLocking,
});
