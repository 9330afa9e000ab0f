import { auditingCodes } from './auditing';
import { fanoutCodes } from './fanout';
import { linkingCodes } from './linking';
import { processCodes } from './process';
import { projectCodes } from './project';
import { publishingCodes } from './publishing';
import { registryCodes } from './registry';
import { resolutionCodes } from './resolution';
import { storeCodes } from './store';

export const codes = {
  ...processCodes,
  ...projectCodes,
  ...resolutionCodes,
  ...registryCodes,
  ...storeCodes,
  ...linkingCodes,
  ...fanoutCodes,
  ...publishingCodes,
  ...auditingCodes,
} as const;

export type Code = keyof typeof codes;

export function exitStatusOf(code: Code): 1 | 2 {
  return codes[code][0];
}
