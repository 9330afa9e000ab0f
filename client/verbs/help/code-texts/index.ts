// A bundle of its own, which only `explain` loads.

import type { Code } from '../../../../protocol/codes';
import { auditingTexts } from './auditing';
import type { CodeText } from './code-text';
import { fanoutTexts } from './fanout';
import { linkingTexts } from './linking';
import { manifestTexts } from './manifest';
import { processTexts } from './process';
import { publishingTexts } from './publishing';
import { registryTexts } from './registry';
import { resolutionTexts } from './resolution';
import { storeTexts } from './store';
import { workspaceTexts } from './workspace';

export const codeTexts: Readonly<Record<Code, CodeText>> = {
  ...auditingTexts,
  ...fanoutTexts,
  ...linkingTexts,
  ...manifestTexts,
  ...processTexts,
  ...publishingTexts,
  ...registryTexts,
  ...resolutionTexts,
  ...storeTexts,
  ...workspaceTexts,
};
