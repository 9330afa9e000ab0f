import type { CodeTexts } from './code-text';

export const workspaceTexts = {
  M057_RESOLVE_E002: {
    meaning: 'The command or an import needs a project, and there is no `mochi.toml` in the folder or above it.',
    cases: [
      ['You are in another folder.', 'Change to the project, or name it with `-C`.'],
      ['It is not a package yet.', 'Run `mochi pkg init` there.'],
      ["The file's name has a capital, as in `Mochi.toml`.", 'Rename it.'],
    ],
  },
  M057_WORKSPACE_E001: {
    meaning: 'In one workspace, a name stands for one folder or one git source.',
    cases: [
      ['A member was copied and kept its name.', 'Rename one, or list its folder in `[workspace] exclude`.'],
      [
        'Two dependencies of one name point at different folders, repositories or refs.',
        'Make them agree, or choose one in `[workspace.overrides]`.',
      ],
    ],
  },
  M057_WORKSPACE_E003: {
    meaning: 'Members that need each other have no order to be built or published in. The message shows the loop.',
    cases: [
      ['Only tests need one of the dependencies.', 'Move it to `[dev-dependencies]`, where a loop is allowed.'],
      ['The members share code.', 'Move it into a member that depends on none of them.'],
    ],
  },
  M057_WORKSPACE_E004: {
    meaning: "Members live below the workspace's root.",
    cases: [
      [
        'A pattern or folder is absolute, or has `..`.',
        'Move the package below the root, or depend on it with a `path`.',
      ],
    ],
  },
  M057_WORKSPACE_E005: {
    meaning: 'Workspaces do not nest: a member cannot have a `[workspace]` table.',
    cases: [
      [
        'A package that stood alone kept settings there, such as `allow-multi-version`.',
        'Move them to the outer root.',
      ],
      ['A glob matches a separate project.', "List that folder in the outer root's `exclude`."],
    ],
  },
  M057_WORKSPACE_E006: {
    meaning: 'A folder that a member entry or a `path` names has no `mochi.toml` with a `[package]`.',
    cases: [
      ['The folder was moved, or the path is wrong.', 'Correct it. It starts from the manifest that holds it.'],
      ['The member was deleted.', 'Run `mochi pkg workspace remove MEMBER`.'],
      ['The folder is a git submodule that is not checked out.', 'Check it out.'],
    ],
  },
  M057_WORKSPACE_E007: {
    meaning: "A dependency's key must be the `name` of the package that its `path` or `git` leads to.",
    cases: [
      ['The package was renamed, or the key lacks its scope.', 'Use the name that the message gives.'],
      ["The address, folder or ref is another package's.", 'Correct it.'],
    ],
  },
  M057_WORKSPACE_E008: {
    meaning: 'The name or folder is not that of a member.',
    cases: [
      ['It is mistyped.', '`mochi pkg workspace ls` lists the members.'],
      ['A pattern in `exclude` covers the folder that you are adding.', 'Narrow that pattern, or remove it.'],
    ],
  },
  M057_WORKSPACE_E009: {
    meaning: '`new` and `init` never overwrite anything.',
    cases: [
      ['The folder given to `new` is not empty.', 'Choose another, or run `mochi pkg init` inside it.'],
      ['The folder has a manifest already.', 'Edit that one, or run `mochi pkg new NAME` for a further package.'],
    ],
  },
  M057_GIT_E001: {
    meaning: 'A git dependency is fetched by the installed `git`. The message has what it said.',
    cases: [
      ['git is not on `PATH`.', 'Install it.'],
      [
        'The address is wrong, or the repository wants credentials. git may not prompt here.',
        'Set up a credential helper or an SSH key, until `git ls-remote` works on the address without asking.',
      ],
      ['The address in the lock is damaged.', 'Run `mochi pkg lock --refresh`.'],
    ],
  },
  M057_GIT_E002: {
    meaning: 'The repository answered, and does not have the ref or commit.',
    cases: [
      ['The `branch`, `tag` or `rev` is mistyped, or was never pushed.', 'Correct it, or push it.'],
      ['Its history was rewritten, and the locked commit is gone.', 'Run `mochi pkg update PACKAGE`.'],
    ],
  },
  M057_GIT_E003: {
    meaning: 'The commit is there, and cannot be installed.',
    cases: [
      [
        'A package in it has a `path` dependency that leaves the repository.',
        'Give that dependency a source in `[workspace.overrides]`.',
      ],
      ['It has over 100,000 files or 1 GiB.', 'Clone it yourself, and depend on it with a `path`.'],
    ],
  },
} satisfies CodeTexts;
