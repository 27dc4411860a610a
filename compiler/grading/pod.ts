import jStat from 'jstat';
import type { Estimate, FaultStatus } from '../../schemas/coverage.js';
import { exactInterval } from '../statistics/binomial.js';
import { looksNormal } from '../statistics/normality.js';
import { meanOf, sigmaOf } from '../statistics/summary.js';
import { countOf, isAllRejected, type Judged, PASSED, REJECTED, UNDECIDED } from './judge-parts.js';

export const DETECTED_POD = 0.995;
/** A fault is undetected up to this far above the yield loss. */
const UNDETECTED_ABOVE_LOSS = 0.005;
/** Past this share of parts that could not be simulated, a fault is unknown. */
const MOST_UNDECIDED = 0.05;
/** Readings beyond this excursion all count alike, so that a wild one adds no spread. */
export const EXCURSION_CAP = 10;
/** A fault is clear where a further part would pass less often than this. */
const CLEAR_ESCAPE = 2e-4;
/** So many sigmas beyond the limit, the shape of the distribution no longer matters. */
const SIGMAS_WITHOUT_NORMALITY = 10;
/** Excursions that differ less than this from the good twin's show nothing of the fault. */
const NO_EFFECT = 0.002;
/** Parts are close together where they lie this many times further from the limit than apart. */
const CLOSE_TOGETHER = 5;
export const FEWEST_FOR_A_SHORTCUT = 8;

/** The fresh good parts. A faulty part with the same number is the same part, with the fault. */
export interface GoodTwins extends Judged {
  yieldLoss: Estimate;
}

export interface Pod extends Estimate {
  status: FaultStatus;
  /** Whether more parts could still change the status. */
  statusOpen: boolean;
  /** Whether it rests on counting parts, rather than on how far from the limits they all are. */
  counted: boolean;
}

/** A fault's probability of detection, from the parts tried so far. */
export function podOf(judged: Judged, good: GoodTwins, shortcuts: boolean): Pod {
  const { outcomes } = judged;
  if (countOf(outcomes, UNDECIDED) > MOST_UNDECIDED * outcomes.length) {
    return { value: 0, low: 0, high: 0, status: 'unknown', statusOpen: false, counted: false };
  }
  const clear = shortcuts ? podIfClear(judged) : undefined;
  if (clear) return clear;
  if (hasNoEffect(judged, good)) {
    return { ...good.yieldLoss, status: 'undetected', statusOpen: false, counted: false };
  }

  const counted = exactInterval(countOf(outcomes, REJECTED), outcomes.length);
  const value = Math.min(counted.high, Math.max(counted.low, againstTwins(outcomes, good)));
  const undetected = good.yieldLoss.value + UNDETECTED_ABOVE_LOSS;
  return {
    ...counted,
    value,
    status: value >= DETECTED_POD ? 'detected' : value <= undetected ? 'undetected' : 'partial',
    statusOpen: [DETECTED_POD, undetected].some(
      (edge) => counted.low < edge && edge < counted.high,
    ),
    counted: true,
  };
}

export function podIfClear(judged: Judged): Pod | undefined {
  return isClear(judged) ? surelyDetected(1 - CLEAR_ESCAPE) : undefined;
}

/**
 * For a linear circuit, whose parts have no second mode: a few parts that are all wildly out, or
 * well out and close together. They support a wider interval than a clear fault's.
 */
export function podIfFarOut(judged: Judged): Pod | undefined {
  const { excursions } = judged;
  const [nearest, furthest] = [Math.min(...excursions), Math.max(...excursions)];
  const isFarOut = nearest >= EXCURSION_CAP || (furthest - nearest) * CLOSE_TOGETHER <= nearest - 1;
  return isFarOut && isAllRejected(judged) ? surelyDetected(DETECTED_POD) : undefined;
}

function surelyDetected(low: number): Pod {
  return { value: 1, low, high: 1, status: 'detected', statusOpen: false, counted: false };
}

/** Whether all parts were rejected, and by so much that a further one would hardly ever pass. */
function isClear(judged: Judged): boolean {
  const { excursions } = judged;
  const count = excursions.length;
  if (count < FEWEST_FOR_A_SHORTCUT || !isAllRejected(judged)) return false;
  const capped = excursions.map((excursion) => Math.min(excursion, EXCURSION_CAP)).sort();
  const sigmas = (meanOf(capped) - 1) / (sigmaOf(capped) * Math.sqrt(1 + 1 / count));
  if (sigmas < SIGMAS_WITHOUT_NORMALITY && !looksNormal(capped)) return false;
  return sigmas > 1e3 || jStat.studentt.cdf(-sigmas, count - 1) < CLEAR_ESCAPE;
}

function hasNoEffect({ excursions }: Judged, good: GoodTwins): boolean {
  const twins = good.excursions.subarray(0, excursions.length);
  const isAlike = (twin: number, part: number): boolean =>
    Math.abs(excursions[part] - twin) < NO_EFFECT;
  return twins.length >= FEWEST_FOR_A_SHORTCUT && twins.every(isAlike);
}

/**
 * The share rejected, corrected for how lucky these parts were without the fault. The yield loss is
 * known from many more parts, so this takes most of the chance out of a fault with little effect.
 */
function againstTwins(outcomes: Uint8Array, good: GoodTwins): number {
  const escaped = 1 - countOf(outcomes, REJECTED) / outcomes.length;
  const twinsPassed = countOf(good.outcomes.subarray(0, outcomes.length), PASSED) / outcomes.length;
  if (outcomes.length > good.outcomes.length || twinsPassed === 0) return 1 - escaped;
  return 1 - (escaped * (1 - good.yieldLoss.value)) / twinsPassed;
}
