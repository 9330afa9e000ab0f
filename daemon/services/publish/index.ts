// What other services may use of this one.

export { refuseIfPrivate } from './preflight';
