// What other services may use of this one.

export { entryPlaceOf, graphOfLock } from './analysis/graph';
