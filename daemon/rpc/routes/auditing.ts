import { auditFixMethod, auditMethod } from '../../../protocol/methods/audit';
import { sbomConvertMethod, sbomDiffMethod, sbomShowMethod, sbomVerifyMethod } from '../../../protocol/methods/sbom';
import { type Route, route } from '../route';

const sbom = (): Promise<typeof import('../../operations/auditing/sbom')> => import('../../operations/auditing/sbom');

export const auditingRoutes: readonly Route[] = [
  route(auditMethod, async (context, params) =>
    (await import('../../operations/auditing/audit')).audit(context, params),
  ),
  route(auditFixMethod, async (context, params) =>
    (await import('../../operations/auditing/fix')).auditFix(context, params),
  ),
  route(sbomShowMethod, async (context, params) => (await sbom()).showSbom(context, params)),
  route(sbomConvertMethod, async (context, params) => (await sbom()).convertSbom(context, params)),
  route(sbomDiffMethod, async (context, params) => (await sbom()).diffSbom(context, params)),
  route(sbomVerifyMethod, async (context, params) =>
    (await import('../../operations/auditing/verify-sbom')).verifySbom(context, params),
  ),
];
