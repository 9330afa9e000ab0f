import { packMethod } from '../../../protocol/pack/pack';
import { type Route, route } from '../../project/route';
import { pack } from './pack';

export const packRoutes: readonly Route[] = [route(packMethod, pack)];
