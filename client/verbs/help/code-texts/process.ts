import type { CodeTexts } from './code-text';

export const processTexts = {
  M057_USAGE_E001: {
    meaning:
      'Nothing was done, because the command line, a variable or a request to the daemon could not be understood.',
    cases: [
      [
        'A verb or flag is mistyped, a value is missing, or two flags do not go together.',
        "`mochi pkg --help` lists the verbs, and each verb's `--help` has its flags and examples.",
      ],
      [
        '`--fix N` names an option that the conflict does not have.',
        'Run the command without `--fix` to see the options.',
      ],
      ['`MOCHI_VERSION` is not a version.', 'Set it to one such as `0.10.82`, or unset it.'],
    ],
  },
  M057_IO_E001: {
    meaning: 'The system refused to read a file or folder. The message has the path and the reason.',
    cases: [
      [
        'The path is wrong, such as the one after `-C`, or the current folder was deleted.',
        'Correct the path, or change to a folder that exists.',
      ],
      [
        'It belongs to another user, often after a command run with `sudo`.',
        'Give it and the folders above it back to your user.',
      ],
      ['A folder or a device stands where a file should be.', 'Move it out of the way.'],
    ],
  },
  M057_IO_E002: {
    meaning: 'The system refused a write. Files are replaced whole, so the old one is still there.',
    cases: [
      [
        'The disk is full, or the quota is used up.',
        'Free some space. `mochi pkg cache prune` removes the packages that no project uses.',
      ],
      [
        "The folder is read-only or another user's, or a program has the file open.",
        'Mend its permissions, or close that program. `MOCHI_HOME` moves the caches.',
      ],
      ['A folder in `.mochi` is a link, which could lead a write out of the project.', 'Remove the link.'],
    ],
  },
  M057_DAEMON_E001: {
    meaning: 'The work was stopped before it was done. No file is left half written.',
    cases: [['Ctrl-C, a signal or the editor cancelled it.', 'Run the command again.']],
  },
  M057_DAEMON_E002: {
    meaning: 'No daemon could be started. Other commands then do the work themselves, with the same results.',
    cases: [
      ['No socket can be made in any temporary folder.', 'Set `TMPDIR` to a short path that can be written.'],
      [
        "Another `mochid` holds this home's lock and takes no connections, perhaps on a machine that shares the folder.",
        'End that process, or give each machine its own `MOCHI_HOME`.',
      ],
      ['It failed as it started.', 'Run `mochid` in a terminal to see why.'],
    ],
  },
  M057_DAEMON_E003: {
    meaning: 'The connection to the daemon was lost while a command needed it.',
    cases: [
      [
        'The daemon was stopped or killed, or it crashed.',
        'Run the command again, which starts a new one. `mochi pkg daemon logs` may say what happened.',
      ],
      ['The daemon is stuck, or suspended.', 'End the `mochid` process. `--no-daemon` works without it.'],
    ],
  },
  M057_DAEMON_E004: {
    meaning: 'A message to or from the daemon is over the limit of 64 MiB.',
    cases: [
      [
        'A client sent a huge request or a wrong `Content-Length`, or the answer is that large.',
        'Send, or ask for, less at a time.',
      ],
    ],
  },
  M057_INTERNAL_E001: {
    meaning: 'mochid met a fault that it did not expect. That is a bug, whatever the input was.',
    cases: [
      [
        'The message is that of the underlying failure.',
        'Report it with the command, `mochi pkg --version` and the output of `mochi pkg daemon logs`. `--no-daemon` may get round it.',
      ],
    ],
  },
} satisfies CodeTexts;
