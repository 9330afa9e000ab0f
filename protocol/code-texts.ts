// A bundle of its own, which a command loads only when it fails or explains a code.

import { apiCodes } from './api/codes';
import { auditCodes } from './audit/codes';
import { daemonCodes } from './daemon/codes';
import { dependenciesCodes } from './dependencies/codes';
import { fanoutCodes } from './fanout/codes';
import { hostingCodes } from './hosting/codes';
import { installCodes } from './install/codes';
import { packCodes } from './pack/codes';
import { programsCodes } from './programs/codes';
import { publishCodes } from './publish/codes';
import { registriesCodes } from './registries/codes';
import { scaffoldCodes } from './scaffold/codes';
import { manifestCodes } from './scaffold/manifest-codes';

export const codeTexts = {
  ...apiCodes,
  ...auditCodes,
  ...daemonCodes,
  ...dependenciesCodes,
  ...fanoutCodes,
  ...hostingCodes,
  ...installCodes,
  ...manifestCodes,
  ...packCodes,
  ...programsCodes,
  ...publishCodes,
  ...registriesCodes,
  ...scaffoldCodes,
};
