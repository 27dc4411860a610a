// Bundled into dist/evaluator.mjs, which `renderEvaluator` completes with a program.
import { createEvaluator } from '../runtime/evaluator/evaluator.js';
import type { Program } from '../schemas/program.js';

declare const EMBEDDED_PROGRAM: Program;

export const program = EMBEDDED_PROGRAM;
export const { evaluate } = createEvaluator(program);
