import { inOrder, type Term } from '../netlist/expression/term.js';
import type { Step, Variation } from './variation.js';

/** Turns the knobs' terms into straight-line steps on the `variables`' slots. */
export function compileSteps(roots: Term[], variables: Term[]): Pick<Variation, 'steps' | 'slots'> {
  const slotOf = new Map(variables.map((term, slot) => [term, slot]));
  const steps: Step[] = [];
  for (const term of inOrder(roots)) {
    if (typeof term === 'number') steps.push(term);
    else if (term.kind !== 'operation') continue;
    else steps.push({ operation: term.operation, slots: term.args.map((arg) => slotOf.get(arg)!) });
    slotOf.set(term, variables.length + steps.length - 1);
  }
  return { steps, slots: roots.map((root) => slotOf.get(root)!) };
}
