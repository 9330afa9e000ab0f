import { usageError } from '../../protocol/failure';
import { didYouMean } from '../../protocol/nearest';
import type { Route, RouteLoader } from '../project/route';

/** Finds routes by name. It loads no more services than it must, since most of a short command's time is loading code. */
export class RouteTable {
  readonly #routes = new Map<string, Route>();
  readonly #loaded: Promise<void>[] = [];

  constructor(private readonly routeLoaders: readonly RouteLoader[]) {}

  async find(method: string): Promise<Route> {
    for (const [index, load] of this.routeLoaders.entries()) {
      if (this.#routes.has(method)) break;
      this.#loaded[index] ??= load().then((routes) => this.#add(routes));
      await this.#loaded[index];
    }
    const route = this.#routes.get(method);
    if (route) return route;
    const names = [...this.#routes.keys()].sort();
    const name = method.slice(0, 100);
    throw usageError(`unknown method \`${name}\``, didYouMean(name, names, `the methods are ${names.join(', ')}`));
  }

  #add(routes: readonly Route[]): void {
    for (const route of routes) {
      if (this.#routes.has(route.name)) throw new Error(`two routes are named ${route.name}`);
      this.#routes.set(route.name, route);
    }
  }
}
