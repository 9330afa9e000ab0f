import { apiDiffMethod, apiMethod, versionMethod } from '../../../protocol/api/api';
import { type Route, route } from '../../project/route';
import { apiDiff } from './diff-api';
import { listApi } from './list-api';
import { setVersion } from './set-version';

export const apiRoutes: readonly Route[] = [
  route(apiMethod, listApi),
  route(apiDiffMethod, apiDiff),
  route(versionMethod, setVersion),
];
