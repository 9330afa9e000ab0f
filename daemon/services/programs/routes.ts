import { auditCapabilitiesMethod, permissionsMethod } from '../../../protocol/programs/capabilities';
import { execMethod } from '../../../protocol/programs/exec';
import { checkMethod, linkMethod, runMethod, testMethod } from '../../../protocol/programs/link';
import { type Route, route } from '../../project/route';
import { auditCapabilities } from './audit-capabilities';
import { check } from './check';
import { exec } from './exec';
import { link } from './link';
import { permissions } from './permissions';
import { readyRun, readyTests } from './run';

export const programsRoutes: readonly Route[] = [
  route(linkMethod, link),
  route(runMethod, readyRun),
  route(testMethod, readyTests),
  route(execMethod, exec),
  route(checkMethod, check),
  route(permissionsMethod, permissions),
  route(auditCapabilitiesMethod, auditCapabilities),
];
