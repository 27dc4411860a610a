import { formulaInputs, type FormulaInput } from '../../runtime/evaluator/formula.js';
import type { Program } from '../../schemas/program.js';

/** The captures that a program's formulas take, each once and known by its index. */
export class CaptureTable {
  readonly captures: FormulaInput[] = [];

  constructor({ steps }: Program) {
    const inputs = steps.flatMap((step) => step.tests.flatMap((test) => formulaInputs(step, test)));
    for (const input of inputs) if (this.indexOf(input) < 0) this.captures.push(input);
  }

  indexOf({ step, signal }: { step: string; signal: string }): number {
    return this.captures.findIndex((each) => each.step === step && each.signal === signal);
  }
}
