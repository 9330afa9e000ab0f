// What the users of cargo, uv, pnpm and npm type without thinking. Each is taken for our spelling where that does the
// same, and otherwise answered with what to type. A verb or flag of our own always wins over an entry here.

/** Further names of verbs, with the flags that they imply. */
const verbSpellings: Readonly<Record<string, string>> = {
  i: 'fetch',
  sync: 'fetch',
  ci: 'fetch --locked',
  'clean-install': 'fetch --locked',
  uninstall: 'remove',
  un: 'remove',
  up: 'update',
  ls: 'tree',
  list: 'tree',
  view: 'info',
  t: 'test',
  x: 'exec',
  dlx: 'exec',
  c: 'check',
  package: 'pack',
  'generate-lockfile': 'lock',
  'licenses list': 'licenses',
  'licenses ls': 'licenses',
  'cache clear': 'cache clean',
  export: 'sbom show',
  store: 'cache',
  'cache path': 'cache dir',
  'generate-shell-completion': 'completions',
  'workspace members': 'workspace ls',
  'config list': 'config registry list',
  'workspace rm': 'workspace remove',
  'workspace new': 'workspace init',
  completion: 'completions',
};

/** Commands of those tools that we do not have. */
const verbAdvice: Readonly<Record<string, string>> = {
  build: '`mochi build` compiles a program, and `mochi pkg pack` makes a package',
  start: '`mochi pkg run` runs the program',
  create: '`mochi pkg new <PATH>` creates a package',
  clean: 'deleting `.mochi` cleans the project, and `mochi pkg cache clean` empties the caches',
  prune: '`mochi pkg fetch` removes what the lock no longer has',
  dedupe: 'each package has one version already; `mochi pkg tree --duplicates` shows the exceptions',
  metadata: '`mochi pkg tree --json` prints the graph, and `mochi pkg workspace ls --json` the members',
  freeze: '`mochi pkg tree` lists what is locked',
  unpublish: 'a published version stays; `mochi pkg yank <VERSION>` keeps it from being chosen',
  patch: 'point an entry of `[workspace.overrides]` at a `path` that holds your copy',
  unlink: '`mochi pkg add <PACKAGE>@latest` takes a package from the registry again',
  pip: 'packages belong to a project: see `mochi pkg add --help`, `mochi pkg fetch` and `mochi pkg tree`',
  venv: 'none is needed: `mochi pkg fetch` installs into `.mochi/deps`',
  tool: '`mochi pkg exec <PACKAGE>` runs a published program',
  'config get': '`mochi pkg config registry list` shows the registries; other settings are in `config.toml`',
  'config set': '`mochi pkg config registry default <URL>` sets the registry; other settings are in `config.toml`',
  workspaces: '`mochi pkg workspace ls` lists the members',
};

interface Habit {
  /** `--flag=value` stands for that value alone, however it is attached. */
  readonly flags: readonly string[];
  /** By default it holds for every verb that has the flag which it means. */
  readonly verbs?: readonly string[];
}

export type FlagHabit =
  /** The flag of ours, which takes the same value. Empty where it asks for what happens anyway. */
  | (Habit & { readonly means: string; readonly isFolder?: boolean })
  /** The rest of the line is read as this command's. */
  | (Habit & { readonly becomes: string })
  | (Habit & { readonly advice: string });

const selecting = ['fetch', 'tree', 'licenses'];

const flagHabits: readonly FlagHabit[] = [
  { flags: ['--prefix'], verbs: ['tree'], advice: '`-C <DIR>` chooses the folder, and `--json` prints a flat list' },
  { flags: ['--dir', '--prefix', '--cwd'], means: '--directory' },
  { flags: ['--project'], means: '--manifest-path' },
  { flags: ['--index', '--index-url', '--default-index'], means: '--registry' },
  { flags: ['--frozen-lockfile', '--immutable'], means: '--locked' },
  { flags: ['--silent', '-s'], means: '--quiet' },
  { flags: ['--color=never', '--colour=never', '--no-colour'], means: '--no-color' },
  {
    flags: ['--color=auto', '--no-progress', '--no-frozen-lockfile', '--prefer-offline', '--ignore-scripts'],
    means: '',
  },
  { flags: ['--color'], advice: 'colour is on in a terminal; `--no-color` and `FORCE_COLOR=1` change that' },
  { flags: ['--format=json', '--message-format=json', '--output-format=json'], means: '--json' },
  { flags: ['-n'], means: '--dry-run' },
  { flags: ['--member', '--filter'], means: '--package' },
  { flags: ['-r', '--recursive', '--all-packages', '--workspaces', '--all'], means: '--workspace' },
  {
    flags: ['-r', '--recursive', '--workspace', '--all-packages'],
    verbs: ['lock', 'why-not', 'vendor', 'workspace check'],
    means: '',
  },
  { flags: ['-w', '--workspace-root'], advice: '`-p <MEMBER>` chooses a member, and `--workspace` means all of them' },
  { flags: ['--prod', '--production', '-P', '--omit=dev', '--no-group=dev', '--no-default-groups'], means: '--no-dev' },
  { flags: ['--edges=no-dev', '-e=no-dev', '--edges=normal', '-e=normal'], means: '--no-dev' },
  { flags: ['--dev', '--group=dev', '--all-groups', '--all-targets'], verbs: selecting, means: '' },
  { flags: ['--extra'], means: '--features' },
  { flags: ['--all-extras'], means: '--all-features' },
  { flags: ['--save-dev', '--group=dev', '-d'], verbs: ['add', 'remove'], means: '--dev' },
  { flags: ['--group'], advice: 'the one group is `dev`; optional parts of a package are `[features]`' },
  { flags: ['--save-exact', '--bounds=exact'], means: '--exact' },
  { flags: ['--save-optional', '-O'], means: '--optional' },
  { flags: ['--save', '-S', '--save-prod', '-P', '--editable', '--no-sync'], verbs: ['add', 'remove'], means: '' },
  { flags: ['--lockfile-only', '--package-lock-only'], verbs: ['add', 'remove', 'update'], means: '' },
  { flags: ['--lockfile-only', '--package-lock-only'], verbs: ['fetch'], becomes: 'lock' },
  { flags: ['-g', '--global'], advice: 'nothing is installed globally: `mochi pkg exec <PACKAGE>` runs a program' },
  { flags: ['--upgrade', '-U', '--upgrade-package', '-P'], verbs: ['lock', 'update'], becomes: 'update' },
  { flags: ['--upgrade', '-U', '--upgrade-package'], advice: '`mochi pkg update` moves locked versions' },
  { flags: ['--latest', '-L', '--breaking', '-b'], verbs: ['update'], becomes: 'upgrade' },
  { flags: ['--latest', '-L', '--incompatible'], verbs: ['upgrade'], means: '' },
  { flags: ['--check'], verbs: ['fetch'], advice: '`mochi pkg fetch --locked --dry-run` shows what is missing' },
  {
    flags: ['--force', '--reinstall'],
    verbs: ['fetch'],
    advice: '`mochi pkg fetch` verifies every package, and installs a changed one again',
  },
  { flags: ['--outdated'], verbs: ['tree'], becomes: 'outdated' },
  { flags: ['--depth=Infinity'], verbs: ['tree'], means: '' },
  { flags: ['--no-dedupe'], verbs: ['tree'], means: '--all' },
  {
    flags: ['-i', '--interactive'],
    verbs: ['update', 'upgrade'],
    advice: 'see what would move with `--dry-run`, then name the packages',
  },
  { flags: ['--release'], verbs: ['run', 'test', 'check'], means: '' },
  {
    flags: ['--all-features', '--all-targets'],
    verbs: ['check', 'audit', 'outdated', 'why', 'vendor', 'pack', 'publish'],
    means: '',
  },
  { flags: ['--no-install-project', '--no-install-workspace'], verbs: ['fetch'], means: '' },
  {
    flags: ['--tag'],
    verbs: ['publish'],
    advice: 'there are no tags: a pre-release such as `1.0.0-rc.1` is chosen only by those who ask for it',
  },
  { flags: ['--reverse'], means: '--invert' },
  { flags: ['--root-deps-only', '-R', '--depth=1'], means: '--direct' },
  { flags: ['--fix'], verbs: ['audit'], becomes: 'audit fix --apply' },
  { flags: ['--audit-level'], means: '--fail-on' },
  { flags: ['--app'], means: '--bin' },
  { flags: ['-y', '--yes', '--vcs=none'], verbs: ['new', 'init'], means: '' },
  { flags: ['--list', '-l'], verbs: ['pack'], means: '--dry-run' },
  { flags: ['--out-dir', '--pack-destination', '--target-dir'], means: '--out', isFolder: true },
  { flags: ['--output', '--output-file'], means: '--out' },
  { flags: ['--allow-dirty', '--no-git-checks', '--access=public'], verbs: ['pack', 'publish'], means: '' },
  { flags: ['--version', '--vers'], verbs: ['yank'], becomes: 'yank' },
  { flags: ['--bump'], verbs: ['version'], becomes: 'version' },
  { flags: ['--short'], verbs: ['version'], advice: '`mochi pkg workspace ls` shows the version, and changes nothing' },
  { flags: ['--format=cyclonedx1.5'], verbs: ['sbom show'], advice: '`--format cyclonedx` writes CycloneDX 1.6' },
];

/** The words that stand for these ones, of which the flags come last. */
export function verbSpelledAs(name: string): string | undefined {
  return Object.hasOwn(verbSpellings, name) ? verbSpellings[name] : undefined;
}

export function adviceForVerb(name: string): string | undefined {
  return Object.hasOwn(verbAdvice, name) ? verbAdvice[name] : undefined;
}

/** In order of preference. Without a verb, those of any. */
export function habitsFor(spelling: string, verb?: string): FlagHabit[] {
  return flagHabits.filter(({ flags, verbs }) => flags.includes(spelling) && (!verb || !verbs || verbs.includes(verb)));
}

export const otherSpellings = { verbSpellings, verbAdvice, flagHabits };
