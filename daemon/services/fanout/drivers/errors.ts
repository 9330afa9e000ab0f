import { ProblemError } from '../../../../protocol/problem';
import type { Coordinates } from './driver';

export function unsupportedError(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_FAN_E004', message, hint });
}

export function noCodeError(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_FAN_E002', message, hint });
}

export function notConfiguredError(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'M057_FAN_E006', message, hint });
}

export function failed(message: string, detail: string): ProblemError {
  const lines = detail.split(/[\r\n]+/).map((line) => line.trimEnd().slice(0, 300));
  return new ProblemError({
    code: 'M057_FAN_E007',
    message: [message, ...lines.filter(Boolean).slice(-12)].join('\n'),
    hint: 'fix that and run the command again: what is published already is not sent twice',
  });
}

export function versionTakenError({ name, version }: Coordinates): ProblemError {
  return new ProblemError({
    code: 'M057_FAN_E005',
    message: `\`${name}\` ${version} is published already, with other content`,
    hint: 'a published version never changes: raise `version` in `[package]`',
  });
}

export function versionMaybeTakenError({ name, version }: Coordinates, wayToTell: string): ProblemError {
  return new ProblemError({
    code: 'M057_FAN_E005',
    message: `\`${name}\` ${version} is published already, and there is no telling whether with this content`,
    hint: `${wayToTell}, or raise \`version\` in \`[package]\``,
  });
}
