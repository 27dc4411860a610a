import { isTrusted } from '../../runtime/evaluator/evaluator.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { Sensitivity } from '../../schemas/coverage.js';
import type { Program, Step, Test } from '../../schemas/program.js';
import { runSteps } from '../bench/program-run.js';
import { decidingSteps } from '../grading/judge-parts.js';
import { nearestTurn } from '../limits/bounds.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { listDeviables } from './deviations.js';

/** The deviation to either side for a derivative. A SPICE solution's own error needs a larger one. */
const NUDGE = { cheap: 1e-4, costly: 1e-2 };
const DIGITS = 5;
/** Below this a relative sensitivity is rounding. */
const LEAST = 1e-7;

/** How each of the program's readings depends on each part (Cota et al., equations 1 and 2). */
export async function findSensitivities(
  work: Workbench,
  program: Program,
  fidelity: (step: Step) => Fidelity,
): Promise<Record<string, Sensitivity[]>> {
  const deviables = listDeviables(work);
  const isReading = ({ formula }: Test): boolean => formula === undefined || formula.kind === 'dot';
  const steps = decidingSteps(program);
  const tests = steps.flatMap((step) => step.tests);
  if (deviables.length === 0 || !tests.some(isReading)) return {};
  const nudge = work.effort.cheap ? NUDGE.cheap : NUDGE.costly;
  const faults = deviables.flatMap(({ listed, editsFor }) =>
    [-nudge, nudge, ...listed].map(editsFor),
  );
  const rows: Float64Array[] = [];
  const trial = { steps, fidelity, faults: [[], ...faults], sample: work.bench.exactly() };
  await runSteps(work.bench, trial, (fault, _part, { values }) => (rows[fault] = values.slice()));

  const nominal = rows.shift()!;
  const entries = deviables.map(({ name, listed }) => {
    const [below, above, ...deviated] = rows.splice(0, 2 + listed.length);
    const byTest = tests.flatMap((test, t): Sensitivity[] => {
      if (!isReading(test)) return [];
      const change = (row: Float64Array): number =>
        isTrusted(row[t]) ? nearestTurn(row[t], nominal[t], test.wrap) - nominal[t] : NaN;
      const relative = (slope: number): number | null => rounded(slope / nominal[t], LEAST);
      const slope = (change(above) - change(below)) / (2 * nudge);
      const incremental = listed.map((share, i) => ({
        deviation: roundToDigits(share, 9),
        value: relative(change(deviated[i]) / share),
      }));
      const shift = rounded(slope, LEAST * Math.abs(nominal[t]));
      return [{ test: test.name, differential: relative(slope), slope: shift, incremental }];
    });
    return [name, byTest] as const;
  });
  return Object.fromEntries(entries);
}

function rounded(value: number, least: number): number | null {
  if (!Number.isFinite(value)) return null;
  return Math.abs(value) <= least ? 0 : roundToDigits(value, DIGITS);
}
