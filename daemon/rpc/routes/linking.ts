import { auditCapabilitiesMethod, permissionsMethod } from '../../../protocol/methods/capabilities';
import { checkMethod, linkMethod, runMethod, testMethod } from '../../../protocol/methods/link';
import { auditCapabilities } from '../../operations/linking/audit-capabilities';
import { check } from '../../operations/linking/check';
import { link } from '../../operations/linking/link';
import { permissions } from '../../operations/linking/permissions';
import { readyRun, readyTests } from '../../operations/linking/run';
import { type Route, route } from '../route';

export const linkingRoutes: readonly Route[] = [
  route(linkMethod, link),
  route(runMethod, readyRun),
  route(testMethod, readyTests),
  route(checkMethod, check),
  route(permissionsMethod, permissions),
  route(auditCapabilitiesMethod, auditCapabilities),
];
