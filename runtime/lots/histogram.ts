import type { Histogram } from '../../schemas/lot.js';
import type { Test } from '../../schemas/program.js';
import { wrapToLimits } from '../evaluator/readings.js';

const BARS = 60;

/** The range comes from the test alone, so that two lots' histograms line up. */
export function emptyHistogram(test: Test): Histogram {
  const [from, to] = rangeOf(test);
  return { from, to, counts: new Array<number>(BARS).fill(0), below: 0, above: 0 };
}

export function addToHistogram(histogram: Histogram, value: number): void {
  const bar = Math.floor(((value - histogram.from) / (histogram.to - histogram.from)) * BARS);
  if (bar < 0) histogram.below++;
  else if (bar >= BARS) histogram.above++;
  else histogram.counts[bar]++;
}

function rangeOf(test: Test): [number, number] {
  const { low, high, expected, formula } = test;
  if (formula && formula.kind !== 'dot') {
    const countsInBar = Math.max(1, Math.ceil((2 * (high ?? 0)) / BARS));
    return [-0.5, BARS * countsInBar - 0.5];
  }
  const marks = [low, high].filter((limit) => limit !== null);
  if (expected) {
    const mean = wrapToLimits(expected.mean, test);
    marks.push(mean - 3 * expected.sigma, mean + 3 * expected.sigma);
  }
  const [least, most] = marks.length > 0 ? [Math.min(...marks), Math.max(...marks)] : [0, 0];
  const margin = (most - least) / 4 || Math.abs(most) || 1;
  return [least - margin, most + margin];
}
