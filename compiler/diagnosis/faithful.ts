import type { CandidateStep } from '../candidates/candidate.js';
import type { Edit } from '../circuit/edit.js';
import { nearestTurn } from '../limits/bounds.js';
import { mayDiffer } from '../screening/confirm.js';
import { type DetectionTable, fidelityIn } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import type { Clue } from './clues.js';
import { sampleReadings, type Scatter } from './readings.js';

/** A shortcut stands in for a transient that is within this many of the fault's own sigmas. */
const AGREED = 0.2;

/**
 * How the good circuit and each fault must be simulated in a confirmed step; not at all where the
 * transient fails. For a verdict it is enough that the shortcut and the transient both lie far
 * outside the limits. For a signature, they must read the same.
 */
export async function faithfulFidelities(
  work: Workbench,
  table: DetectionTable,
  step: CandidateStep,
  scatters: ReadonlyMap<Clue, Scatter[]>,
  circuits: Edit[][],
): Promise<(Fidelity | undefined)[]> {
  const good = fidelityIn(table, step);
  const hasShortcut = stimulusKind(step.plan).settlingTimes !== undefined;
  const inDoubt = table.poles.map(
    (pole, fault) =>
      hasShortcut && !isUnstable(pole) && (good === 'timed' || mayDiffer(work, table, step, fault)),
  );
  const tests = [...scatters.keys()].map(({ test }) => test);
  const [steady, timed] = await Promise.all(
    (['steady', 'timed'] as const).map((fidelity) => {
      const fidelities = [undefined, ...inDoubt.map((is) => (is ? fidelity : undefined))];
      return sampleReadings(work, {
        tests,
        circuits,
        fidelities: () => fidelities,
        sample: work.bench.exactly(),
      });
    }),
  );
  const sigmas = [...scatters.values()];
  const faults = table.poles.map((pole, fault): Fidelity | undefined => {
    if (!inDoubt[fault]) return isUnstable(pole) ? 'timed' : 'steady';
    const at = fault + 1;
    // A linear circuit with a floating node has an AC response, but no point to start a transient from.
    if (timed.some((readings) => Number.isNaN(readings[at])))
      return work.poles ? 'steady' : undefined;
    const agrees = tests.every(({ feature }, t) => {
      const apart = nearestTurn(steady[t][at], timed[t][at], feature.wrap) - timed[t][at];
      return Math.abs(apart) <= AGREED * sigmas[t][at].sigma;
    });
    return agrees ? 'steady' : 'timed';
  });
  return [good, ...faults];
}
