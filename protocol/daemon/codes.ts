import type { CodeTable } from '../code-table';

export const daemonCodes = {
  M057_DAEMON_E001: {
    exitStatus: 2,
    title: 'the request was cancelled',
    meaning: 'The work was stopped before it was done. No file is left half written.',
    cases: [{ cause: 'Ctrl-C, a signal or the editor cancelled it.', fix: 'Run the command again.' }],
  },
  M057_DAEMON_E002: {
    exitStatus: 2,
    title: 'the daemon cannot be started',
    meaning: 'No daemon could be started. Other commands then do the work themselves, with the same results.',
    cases: [
      {
        cause: 'No socket can be made in any temporary folder.',
        fix: 'Set `TMPDIR` to a short path that can be written.',
      },
      {
        cause:
          "Another `mochid` holds this home's lock and takes no connections, perhaps on a machine that shares the folder.",
        fix: 'End that process, or give each machine its own `MOCHI_HOME`.',
      },
      {
        cause: 'The home is read-only, or cannot be created.',
        fix: 'Set `MOCHI_HOME` to a folder that can be written.',
      },
      { cause: 'It failed as it started.', fix: 'Run `mochid` in a terminal to see why.' },
    ],
  },
  M057_DAEMON_E003: {
    exitStatus: 2,
    title: 'the daemon stopped answering',
    meaning: 'The connection to the daemon was lost while a command needed it.',
    cases: [
      {
        cause: 'The daemon was stopped or killed, or it crashed.',
        fix: 'Run the command again, which starts a new one. `mochi pkg daemon logs` may say what happened.',
      },
      { cause: 'The daemon is stuck, or suspended.', fix: 'End the `mochid` process. `--no-daemon` works without it.' },
    ],
  },
  M057_DAEMON_E004: {
    exitStatus: 2,
    title: 'a message is too large',
    meaning: 'A message to or from the daemon is over the limit of 64 MiB.',
    cases: [
      {
        cause: 'A client sent a huge request or a wrong `Content-Length`, or the answer is that large.',
        fix: 'Send, or ask for, less at a time.',
      },
    ],
  },
  M057_INTERNAL_E001: {
    exitStatus: 2,
    title: 'a bug in mochid',
    meaning: 'mochid met a fault that it did not expect. That is a bug, whatever the input was.',
    cases: [
      {
        cause: 'The message is that of the underlying failure.',
        fix: 'Report it with the command, `mochi pkg --version` and the output of `mochi pkg daemon logs`. `--no-daemon` may get round it.',
      },
    ],
  },
  M057_IO_E001: {
    exitStatus: 2,
    title: 'a file cannot be read',
    meaning: 'The system refused to read a file or folder. The message has the path and the reason.',
    cases: [
      {
        cause: 'The path is wrong, such as the one after `-C`, or the current folder was deleted.',
        fix: 'Correct the path, or change to a folder that exists.',
      },
      {
        cause: 'It belongs to another user, often after a command run with `sudo`.',
        fix: 'Give it and the folders above it back to your user.',
      },
      { cause: 'A folder or a device stands where a file should be.', fix: 'Move it out of the way.' },
    ],
  },
  M057_IO_E002: {
    exitStatus: 2,
    title: 'a file cannot be written',
    meaning: 'The system refused a write. Files are replaced whole, so the old one is still there.',
    cases: [
      {
        cause: 'The disk is full, or the quota is used up.',
        fix: 'Free some space. `mochi pkg cache prune` removes the packages that no project uses.',
      },
      {
        cause: "The folder is read-only or another user's, or a program has the file open.",
        fix: 'Fix its permissions, or close that program. `MOCHI_HOME` moves the caches.',
      },
      {
        cause: 'A folder in `.mochi` is a link, which could lead a write out of the project.',
        fix: 'Remove the link.',
      },
    ],
  },
  M057_PLATFORM_E001: {
    exitStatus: 2,
    title: 'this platform is not supported',
    meaning: 'mochid needs SQLite for its caches and file locks, and none of the binaries that it ships loads here.',
    cases: [
      {
        cause: 'The system is not Linux, macOS or Windows on x64 or arm64, or its C library is older than glibc 2.29.',
        fix: 'Run mochid on one that is, such as in a container.',
      },
      { cause: 'Fewer platforms have a binary for Node 20.', fix: 'Use Node 22.14 or later.' },
    ],
  },
  M057_PLATFORM_E002: {
    exitStatus: 2,
    title: 'the native launcher cannot be installed',
    meaning: 'The launcher only saves starting Node. Every command works without it.',
    cases: [
      {
        cause: 'The install has none for this platform, and there is no C compiler.',
        fix: 'Install one, or name it with `CC`.',
      },
      {
        cause: 'The commands on `PATH` are scripts, as pnpm makes them, and not links.',
        fix: 'Put the folder that the hint names first on `PATH`.',
      },
      { cause: 'This is Windows.', fix: 'Go on without it.' },
    ],
  },
  M057_USAGE_E001: {
    exitStatus: 2,
    title: 'the command or request is malformed',
    meaning:
      'Nothing was done, because the command line, a variable or a request to the daemon could not be understood.',
    cases: [
      {
        cause: 'A verb or flag is mistyped, a value is missing, or two flags do not go together.',
        fix: "`mochi pkg --help` lists the verbs, and each verb's `--help` has its flags and examples.",
      },
      {
        cause: '`--fix N` names an option that the conflict does not have.',
        fix: 'Run the command without `--fix` to see the options.',
      },
      { cause: '`MOCHI_VERSION` is not a version.', fix: 'Set it to one such as `0.10.82`, or unset it.' },
    ],
  },
} satisfies CodeTable;
