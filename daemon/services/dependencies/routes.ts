import {
  addMethod,
  removeMethod,
  resolveMethod,
  updateMethod,
  upgradeMethod,
} from '../../../protocol/dependencies/lock';
import { outdatedMethod } from '../../../protocol/dependencies/outdated';
import { licensesMethod, treeMethod } from '../../../protocol/dependencies/tree';
import { whyCapabilityMethod, whyMethod, whyNotMethod } from '../../../protocol/dependencies/why';
import { type Route, route } from '../../project/route';
import { add } from './add';
import { licenses } from './licenses';
import { resolveProject } from './lock';
import { outdated } from './outdated';
import { remove } from './remove';
import { tree } from './tree';
import { update } from './update';
import { upgrade } from './upgrade';
import { why, whyCapability } from './why';
import { whyNot } from './why-not';

export const dependenciesRoutes: readonly Route[] = [
  route(resolveMethod, resolveProject),
  route(addMethod, add),
  route(removeMethod, remove),
  route(updateMethod, update),
  route(upgradeMethod, upgrade),
  route(treeMethod, tree),
  route(whyMethod, why),
  route(whyNotMethod, whyNot),
  route(whyCapabilityMethod, whyCapability),
  route(outdatedMethod, outdated),
  route(licensesMethod, licenses),
];
