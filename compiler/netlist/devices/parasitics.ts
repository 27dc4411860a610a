import type { Wire } from '../draft.js';
import type { Term } from '../expression/term.js';
import { type Line, take } from './line.js';

/**
 * Adds a two-terminal device between its pins, with LTspice's `Rser`, `Lser`, `RLshunt`, `Rpar`
 * and `Cpar` as devices of their own. `addMain` finds those gone from `parameters`.
 */
export function withParasitics(
  line: Line,
  [plus, minus]: Wire[],
  parameters: Map<string, Term>,
  addMain: (wires: Wire[]) => void,
): void {
  const [rser, lser, rlshunt, rpar, cpar] = ['rser', 'lser', 'rlshunt', 'rpar', 'cpar'].map(
    (name) => take(parameters, name),
  );
  const belowResistor = lser ? line.hiddenNode('lser') : minus;
  const belowMain = rser ? line.hiddenNode('rser') : belowResistor;
  addMain([plus, belowMain]);
  const copies = parameters.get('m') ?? 1;
  const add = (kind: 'R' | 'L' | 'C', part: string, wires: Wire[], value?: Term): void => {
    const own = new Map<string, Term>(copies === 1 ? [] : [['m', copies]]);
    if (value) line.add(kind, wires, { part, value, parameters: own });
  };
  add('R', 'rser', [belowMain, belowResistor], rser);
  add('L', 'lser', [belowResistor, minus], lser);
  if (lser) add('R', 'rlshunt', [belowResistor, minus], rlshunt);
  add('R', 'rpar', [plus, minus], rpar);
  add('C', 'cpar', [plus, minus], cpar);
}
