import type { CodeTable } from '../code-table';

export const scaffoldCodes = {
  M057_GIT_E001: {
    exitStatus: 2,
    title: 'git cannot be run, or failed',
    meaning: 'A git dependency is fetched by the installed `git`. The message has what it said.',
    cases: [
      { cause: 'git is not on `PATH`.', fix: 'Install it.' },
      {
        cause: 'The address is wrong, or the repository wants credentials. git may not prompt here.',
        fix: 'Set up a credential helper or an SSH key, until `git ls-remote` works on the address without asking.',
      },
      { cause: 'The address in the lock is damaged.', fix: 'Run `mochi pkg lock --refresh`.' },
    ],
  },
  M057_GIT_E002: {
    exitStatus: 2,
    title: 'the repository has no such branch, tag or commit',
    meaning: 'The repository answered, and does not have the ref or commit.',
    cases: [
      { cause: 'The `branch`, `tag` or `rev` is mistyped, or was never pushed.', fix: 'Correct it, or push it.' },
      { cause: 'Its history was rewritten, and the locked commit is gone.', fix: 'Run `mochi pkg update PACKAGE`.' },
    ],
  },
  M057_GIT_E003: {
    exitStatus: 2,
    title: 'the repository cannot be used as a package',
    meaning: 'The commit is there, and cannot be installed.',
    cases: [
      {
        cause: 'A package in it has a `path` dependency that leaves the repository.',
        fix: 'Give that dependency a source in `[workspace.overrides]`.',
      },
      { cause: 'It has over 100,000 files or 1 GiB.', fix: 'Clone it yourself, and depend on it with a `path`.' },
    ],
  },
  M057_RESOLVE_E002: {
    exitStatus: 2,
    title: 'no manifest was found',
    meaning: 'The command or an import needs a project, and there is no `mochi.toml` in the folder or above it.',
    cases: [
      { cause: 'You are in another folder.', fix: 'Change to the project, or name it with `-C`.' },
      { cause: 'It is not a package yet.', fix: 'Run `mochi pkg init` there.' },
      { cause: "The file's name has a capital, as in `Mochi.toml`.", fix: 'Rename it.' },
    ],
  },
  M057_WORKSPACE_E001: {
    exitStatus: 2,
    title: 'two packages share a name',
    meaning: 'In one workspace, a name stands for one folder or one git source.',
    cases: [
      {
        cause: 'A member was copied and kept its name.',
        fix: 'Rename one, or list its folder in `[workspace] exclude`.',
      },
      {
        cause: 'Two dependencies of one name point at different folders, repositories or refs.',
        fix: 'Make them agree, or choose one in `[workspace.overrides]`.',
      },
    ],
  },
  M057_WORKSPACE_E003: {
    exitStatus: 2,
    title: 'members depend on each other in a loop',
    meaning: 'Members that need each other have no order to be built or published in. The message shows the loop.',
    cases: [
      {
        cause: 'Only tests need one of the dependencies.',
        fix: 'Move it to `[dev-dependencies]`, where a loop is allowed.',
      },
      { cause: 'The members share code.', fix: 'Move it into a member that depends on none of them.' },
    ],
  },
  M057_WORKSPACE_E004: {
    exitStatus: 2,
    title: 'a member pattern leaves the workspace',
    meaning: "Members live below the workspace's root.",
    cases: [
      {
        cause: 'A pattern or folder is absolute, or has `..`.',
        fix: 'Move the package below the root, or depend on it with a `path`.',
      },
    ],
  },
  M057_WORKSPACE_E005: {
    exitStatus: 2,
    title: 'a member is itself a workspace root',
    meaning: 'Workspaces do not nest: a member cannot have a `[workspace]` table.',
    cases: [
      {
        cause: 'A package that stood alone kept settings there, such as `allow-multi-version`.',
        fix: 'Move them to the outer root.',
      },
      { cause: 'A glob matches a separate project.', fix: "List that folder in the outer root's `exclude`." },
    ],
  },
  M057_WORKSPACE_E006: {
    exitStatus: 2,
    title: 'a member or path dependency has no package where it points',
    meaning: 'A folder that a member entry or a `path` names has no `mochi.toml` with a `[package]`.',
    cases: [
      {
        cause: 'The folder was moved, or the path is wrong.',
        fix: 'Correct it. It starts from the manifest that holds it.',
      },
      { cause: 'The member was deleted.', fix: 'Run `mochi pkg workspace remove MEMBER`.' },
      { cause: 'The folder is a git submodule that is not checked out.', fix: 'Check it out.' },
    ],
  },
  M057_WORKSPACE_E007: {
    exitStatus: 2,
    title: 'a path or git dependency leads to another package than it names',
    meaning: "A dependency's key must be the `name` of the package that its `path` or `git` leads to.",
    cases: [
      { cause: 'The package was renamed, or the key lacks its scope.', fix: 'Use the name that the message gives.' },
      { cause: "The address, folder or ref is another package's.", fix: 'Correct it.' },
    ],
  },
  M057_WORKSPACE_E008: {
    exitStatus: 2,
    title: 'the workspace has no such member',
    meaning: 'The name or folder is not that of a member.',
    cases: [
      { cause: 'It is mistyped.', fix: '`mochi pkg workspace ls` lists the members.' },
      {
        cause: 'A pattern in `exclude` covers the folder that you are adding.',
        fix: 'Narrow that pattern, or remove it.',
      },
    ],
  },
  M057_WORKSPACE_E009: {
    exitStatus: 2,
    title: 'a package is already there',
    meaning: '`new` and `init` never overwrite anything.',
    cases: [
      { cause: 'The folder given to `new` is not empty.', fix: 'Choose another, or run `mochi pkg init` inside it.' },
      {
        cause: 'The folder has a manifest already.',
        fix: 'Edit that one, or run `mochi pkg new NAME` for a further package.',
      },
    ],
  },
} satisfies CodeTable;
