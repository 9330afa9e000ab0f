// What other services may use of this one.

export { checkRegistries } from './check-registries';
