import { auditFixMethod, auditMethod } from '../../../protocol/audit/audit';
import { sbomConvertMethod, sbomDiffMethod, sbomShowMethod, sbomVerifyMethod } from '../../../protocol/audit/sbom';
import { auditRootsMethod, auditSignaturesMethod, auditTransparencyMethod } from '../../../protocol/audit/signatures';
import { type Route, route } from '../../project/route';
import { auditSignatures } from './signatures';

const sbom = (): Promise<typeof import('./sbom')> => import('./sbom');

export const auditRoutes: readonly Route[] = [
  route(auditMethod, async (context, params) => (await import('./audit')).audit(context, params)),
  route(auditFixMethod, async (context, params) => (await import('./fix')).auditFix(context, params)),
  route(sbomShowMethod, async (context, params) => (await sbom()).showSbom(context, params)),
  route(sbomConvertMethod, async (context, params) => (await sbom()).convertSbom(context, params)),
  route(sbomDiffMethod, async (context, params) => (await sbom()).diffSbom(context, params)),
  route(sbomVerifyMethod, async (context, params) => (await import('./verify-sbom')).verifySbom(context, params)),
  route(auditSignaturesMethod, auditSignatures),
  route(auditTransparencyMethod, (context, params) => auditSignatures(context, { ...params, asksLog: true })),
  // The TUF client takes its network settings from its own process.
  route(auditRootsMethod, async (context, params) => (await import('./trust-roots')).auditRoots(context, params), {
    inProcessOnly: true,
  }),
];
