import { outdatedMethod } from '../../../protocol/methods/outdated';
import { addMethod, removeMethod, resolveMethod, updateMethod, upgradeMethod } from '../../../protocol/methods/resolve';
import { licensesMethod, treeMethod } from '../../../protocol/methods/tree';
import { whyCapabilityMethod, whyMethod, whyNotMethod } from '../../../protocol/methods/why';
import { add } from '../../operations/resolution/add';
import { licenses } from '../../operations/resolution/licenses';
import { outdated } from '../../operations/resolution/outdated';
import { remove } from '../../operations/resolution/remove';
import { resolveProject } from '../../operations/resolution/resolve';
import { tree } from '../../operations/resolution/tree';
import { update } from '../../operations/resolution/update';
import { upgrade } from '../../operations/resolution/upgrade';
import { why, whyCapability } from '../../operations/resolution/why';
import { whyNot } from '../../operations/resolution/why-not';
import { type Route, route } from '../route';

export const resolutionRoutes: readonly Route[] = [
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
