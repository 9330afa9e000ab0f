import type { CodeTable } from './code-table';

export const processCodes = {
  M057_USAGE_E001: [2, 'the command or request is malformed'],
  M057_IO_E001: [2, 'a file cannot be read'],
  M057_IO_E002: [2, 'a file cannot be written'],
  M057_DAEMON_E001: [2, 'the request was cancelled'],
  M057_DAEMON_E002: [2, 'the daemon cannot be started'],
  M057_DAEMON_E003: [2, 'the daemon stopped answering'],
  M057_DAEMON_E004: [2, 'a message is too large'],
  M057_INTERNAL_E001: [2, 'a bug in mochid'],
} as const satisfies CodeTable;
