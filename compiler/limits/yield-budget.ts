import { binomialCdf } from '../statistics/binomial.js';
import { normalQuantile } from '../statistics/normal.js';

/** The true yield loss is within the budget at least this often. */
const CONFIDENCE = 0.95;
/**
 * With ample parts it costs little to be surer, so that the graded figure, which has a chance
 * error of its own, nearly always lies within the budget too.
 */
const AMPLE = { rejects: 30, confidence: 0.995 };
/** While tests are being chosen, we expect so many of them to share the budget. */
const EXPECTED_TESTS = 6;
/** A test has a heavy tail where it needs this many times the limits that we expected. */
const HEAVY_TAIL = 1.25;

/** Where the limits of a test of `width` numbers will probably lie, a little on the wide side. */
export function expectedScales(budget: number, width: number): number {
  // Neighbouring samples of a capture are correlated, so they count for less than their number.
  return scalesForNormal(0.7 * budget, EXPECTED_TESTS + width ** 0.85);
}

/** Limits that so many independent normal readings keep, but for a share `loss` of the parts. */
function scalesForNormal(loss: number, readings: number): number {
  return -normalQuantile(Math.min(0.5, loss / (2 * readings)));
}

/** How many of some good parts may lie beyond limits that hold a budget; -1 if they are too few. */
export function allowedRejects(budget: number, parts: number): number {
  const confidence = budget * parts >= AMPLE.rejects ? AMPLE.confidence : CONFIDENCE;
  let allowed = -1;
  for (let stride = 2 ** 20; stride >= 1; stride /= 2) {
    if (binomialCdf(allowed + stride, parts, budget) <= 1 - confidence) allowed += stride;
  }
  return allowed;
}

/**
 * The score that all but `budget` of good parts stay within. A part's score is its worst over all
 * tests, so an order statistic of the scores is a tolerance limit for the whole program, however
 * the readings are distributed and correlated. Too few parts need a normal tail to go further.
 */
export function scalesForBudget(scores: Float64Array, budget: number, readings: number): number {
  const descending = scores.toSorted().reverse();
  const allowed = allowedRejects(budget, scores.length);
  // A part with an infinite score fails whatever the limits.
  const worst = descending.find(Number.isFinite) ?? 0;
  if (allowed >= 0) return Math.min(worst, descending[allowed]);
  const proven = 1 - (1 - CONFIDENCE) ** (1 / scores.length);
  return worst + scalesForNormal(budget, readings) - scalesForNormal(proven, readings);
}

/**
 * How much further out than the other tests' a test's limits must lie. Above 1 only for a heavy
 * tail, such as that of a logic signal's correlation, which would else widen every test.
 */
export function stretchOf(scores: Float64Array, budget: number, width: number): number {
  const needed = scalesForBudget(scores, budget, width);
  return Math.max(1, needed / (HEAVY_TAIL * expectedScales(budget, width)));
}
