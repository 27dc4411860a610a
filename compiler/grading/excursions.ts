import { applyTransform, isTrusted, MISSING } from '../../runtime/evaluator/evaluator.js';
import type { EnvelopeFormula, MismatchFormula, Step, Test } from '../../schemas/program.js';
import type { TestedPart } from '../bench/program-run.js';
import { type Band, bandOf, excursionOf } from '../limits/bounds.js';
import { peakOf } from '../statistics/vectors.js';

/** An overloaded reading is as far out as any. */
const OVERLOADED = 1000;

/**
 * Tells how far out a part's worst reading lies, where 1 is on its limit. The evaluator alone
 * gives verdicts; this tells how sure a few equal verdicts make us of the next.
 */
export function excursionMeter(steps: readonly Step[]): (tested: TestedPart) => number {
  const meters = steps.flatMap((step) => step.tests.map((test) => meterOf(step, test)));
  return (tested) => {
    let worst = -Infinity;
    for (let t = 0; t < meters.length; t++) {
      const value = tested.values[t];
      if (value !== MISSING)
        worst = Math.max(worst, isTrusted(value) ? meters[t](tested, t) : OVERLOADED);
    }
    return worst;
  };
}

/** The share of parts that limits `scale` times as wide would reject. */
export function shareBeyond(excursions: Float64Array, scale: number): number {
  let beyond = 0;
  for (const excursion of excursions) beyond += excursion > scale ? 1 : 0;
  return beyond / excursions.length;
}

/** The bounds of each point of a capture. Null is no bound. */
export function pointBounds(
  formula: EnvelopeFormula | MismatchFormula,
): Pick<EnvelopeFormula, 'low' | 'high'> {
  if (formula.kind === 'envelope') return formula;
  const [lower, upper] = formula.thresholds;
  const levels = [...formula.expected];
  return {
    low: levels.map((level) => ({ M: lower, H: upper })[level] ?? null),
    high: levels.map((level) => ({ L: lower, M: upper })[level] ?? null),
  };
}

export function meterOf(step: Step, test: Test): (tested: TestedPart, index: number) => number {
  const { formula, signal } = test;
  const band = bandOfTest(test);
  if (formula === undefined || formula.kind === 'dot') {
    return ({ values }, index) => excursionOf(band, values, index);
  }
  const transform = formula.kind === 'envelope' ? formula.transform : undefined;
  const points = new Float64Array(band.low.length);
  return (tested) => {
    applyTransform(transform, tested.captureOf(step.id, signal), points);
    return excursionOf(band, points, 0);
  };
}

/** A finished test's limits, for its one value or for each point of its capture. */
export function bandOfTest({ formula, low, high, expected, wrap }: Test): Band {
  if (formula?.kind === 'envelope') return envelopeBand(formula);
  if (formula?.kind === 'mismatch') return levelBand(formula);
  return bandBetween([low], [high], expected?.sigma ?? 0, wrap);
}

function envelopeBand({ low, high }: EnvelopeFormula): Band {
  const largest = peakOf([...low, ...high].map((limit) => limit ?? 0));
  return bandBetween(low, high, largest / 100);
}

function levelBand(formula: MismatchFormula): Band {
  const [lower, upper] = formula.thresholds;
  const { low, high } = pointBounds(formula);
  return bandBetween(low, high, Math.max(upper - lower, Math.abs(upper) / 10) / 30);
}

function bandBetween(
  low: (number | null)[],
  high: (number | null)[],
  sigma: number,
  wrap?: number,
): Band {
  const bounds = {
    low: Float64Array.from(low, (limit) => limit ?? -Infinity),
    high: Float64Array.from(high, (limit) => limit ?? Infinity),
  };
  return bandOf(
    bounds,
    low.map(() => sigma),
    wrap,
  );
}
