import { roundToDigits } from '../../runtime/text/format.js';
import type { Decomposition } from '../../schemas/decomposition.js';
import type { Dictionary } from '../../schemas/dictionary.js';
import type { Test } from '../../schemas/program.js';
import type { CandidateStep } from '../candidates/candidate.js';
import type { LimitedTest } from '../limits/set-limits.js';
import { measurement } from '../measurements/measurements.js';

/** A program whose tests have no numbers yet. Each pass takes one and gives one. */
export interface Draft {
  steps: DraftStep[];
  dictionary?: Dictionary;
  decomposition?: Decomposition;
}

export interface DraftStep {
  step: CandidateStep;
  diagnostic?: boolean;
  tests: DraftTest[];
}

export type DraftTest = Omit<Test, 'number'>;

export function draftOf(order: readonly CandidateStep[], limited: readonly LimitedTest[]): Draft {
  return {
    steps: order.map((step) => ({
      step,
      tests: limited.filter(({ test }) => test.step === step).map(lowerTest),
    })),
  };
}

/** The test as the evaluator sees it. */
export function lowerTest({ test, spread, band }: LimitedTest): DraftTest {
  const { name, step, signal, measure, feature } = test;
  const finite = (limit: number): number | null => (Number.isFinite(limit) ? limit : null);
  const { low, high, unit, formula } = feature.lower?.(band, { step: step.id, signal }) ?? {
    low: finite(band.low[0]),
    high: finite(band.high[0]),
    unit: feature.unit,
  };
  const isScalar = formula === undefined || formula.kind === 'dot';
  const expected = {
    mean: roundToDigits(spread.mean[0], 9),
    sigma: roundToDigits(spread.sigma[0], 4),
  };
  return {
    name,
    signal,
    measure,
    low,
    high,
    unit,
    bin: step.plan.bin ?? measurement(measure).bin,
    ...(feature.wrap !== undefined && { wrap: feature.wrap }),
    ...(isScalar && { expected }),
    ...(formula && { formula }),
  };
}
