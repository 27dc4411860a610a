export { AtecError } from './runtime/problems.js';
export type * from './schemas/coverage.js';
export type * from './schemas/lot.js';
export type * from './schemas/problem.js';
export type * from './schemas/program.js';
