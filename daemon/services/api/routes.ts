import { apiDiffMethod, apiMethod, versionMethod } from '../../../protocol/api/api';
import { docMethod } from '../../../protocol/api/doc';
import { type Route, route } from '../../project/route';
import { apiDiff } from './diff-api';
import { writeDocs } from './doc';
import { listApi } from './list-api';
import { setVersion } from './set-version';

export const apiRoutes: readonly Route[] = [
  route(apiMethod, listApi),
  route(apiDiffMethod, apiDiff),
  route(docMethod, writeDocs),
  route(versionMethod, setVersion),
];
