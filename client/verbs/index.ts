import type { VerbTable } from '../command-line/help';
import { auditingVerbs } from './audit';
import { processVerbs } from './daemon';
import { resolutionVerbs } from './dependencies';
import { completions } from './help/completions';
import { explain } from './help/explain';
import { storeVerbs } from './install';
import { linkingVerbs } from './programs';
import { publishingVerbs } from './publish';
import { registryVerbs } from './registries';
import { projectVerbs } from './scaffold';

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
