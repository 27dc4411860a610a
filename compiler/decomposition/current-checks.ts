import { conjugate, times } from '../../runtime/evaluator/current-check.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { CurrentCheck, Phasor } from '../../schemas/decomposition.js';
import type { Stimulus } from '../../schemas/program.js';
import type { Workbench } from '../workbench.js';
import type { CutEquations } from './cut-equations.js';

/** A window reaches this many times the RMS imbalance of good subnetworks. */
const WINDOW = 4.5;
/** The share of a voltage by which a tester's settling and the simulator may be off. */
const MODEL_ERROR = { cheap: 2e-4, costly: 1e-3 };
/** No voltage is trusted closer than this, even on an ideal tester. */
const LEAST_VOLTS = 1e-6;

/** A check, with the cuts whose voltages it reads. */
export interface PlacedCheck extends Omit<CurrentCheck, 'voltages'> {
  reads: number[];
}

/**
 * The check at one cut. Good subnetworks obey their own weights, so the nominal ones are off by the
 * difference, times the voltages. A window that is a quadratic form in the measured voltages
 * therefore holds when a fault elsewhere has made them larger or smaller.
 */
export function checkAt(
  cut: number,
  [nominal, ...good]: readonly CutEquations[],
  stimulus: Stimulus,
  work: Workbench,
): PlacedCheck {
  const sizes = nominal.rows[cut].slice(0, -1).map((weight) => Math.hypot(...weight));
  const reads = [...sizes.keys()].filter((k) => sizes[k] > 0);
  const pivot = sizes.indexOf(Math.max(...sizes));
  const weightsOf = ({ rows }: CutEquations): Phasor[] => {
    const row = rows[cut];
    const [re, im] = row[pivot];
    const reciprocal = conjugate([re / (re ** 2 + im ** 2), im / (re ** 2 + im ** 2)]);
    return [...reads, sizes.length].map((k) => times(row[k], reciprocal));
  };
  const weights = weightsOf(nominal);
  const errors = good.map((part) =>
    weightsOf(part).map(([re, im], i): Phasor => [re - weights[i][0], im - weights[i][1]]),
  );
  const tester = testerVariances(weights, stimulus, work);
  const window = weights.map((_, i) =>
    weights.map((_, j): Phasor => {
      const sum: Phasor = [i === j ? tester[i] : 0, 0];
      for (const error of errors) {
        const [re, im] = times(error[i], conjugate(error[j]));
        sum[0] += re / errors.length;
        sum[1] += im / errors.length;
      }
      return rounded(times(sum, [WINDOW ** 2, 0]));
    }),
  );
  return { reads, weights: weights.map(rounded), window };
}

/** What the tester adds to the window's diagonal: by each voltage's size, and last regardless. */
function testerVariances(weights: Phasor[], stimulus: Stimulus, work: Workbench): number[] {
  const { noise, accuracy } = work.project.tester;
  const { gain, offset } = accuracy.voltage;
  const share = (work.effort.cheap ? MODEL_ERROR.cheap : MODEL_ERROR.costly) ** 2 + gain ** 2 / 3;
  const volts = noise.voltage ** 2 + offset ** 2 / 3 + LEAST_VOLTS ** 2;
  const floor = stimulus.kind === 'sine' ? (2 * volts) / stimulus.amplitude ** 2 : volts;
  const squares = weights.map(([re, im]) => re ** 2 + im ** 2);
  const sources = squares.pop()!;
  return [
    ...squares.map((square) => share * square),
    squares.reduce((sum, square) => sum + floor * square, share * sources),
  ];
}

function rounded([re, im]: Phasor): Phasor {
  return [roundToDigits(re, 10), roundToDigits(im, 10)];
}
