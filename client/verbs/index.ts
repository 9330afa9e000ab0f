import type { VerbTable } from '../command-line/help';
import { auditingVerbs } from './auditing';
import { completions } from './help/completions';
import { explain } from './help/explain';
import { linkingVerbs } from './linking';
import { processVerbs } from './process';
import { projectVerbs } from './project';
import { publishingVerbs } from './publishing';
import { registryVerbs } from './registry';
import { resolutionVerbs } from './resolution';
import { storeVerbs } from './store';

export const verbTable: VerbTable = {
  Projects: projectVerbs,
  Dependencies: resolutionVerbs,
  'Packages on disk': storeVerbs,
  Running: linkingVerbs,
  'Publishing and trust': publishingVerbs,
  'Advisories and SBOMs': auditingVerbs,
  Registries: registryVerbs,
  'Daemon and editor': processVerbs,
  Help: [explain, completions(() => Object.values(verbTable).flat())],
};
