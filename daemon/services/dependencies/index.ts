// What other services may use of this one.

export { editProject } from './lock';
export { presencesIn } from './why';
