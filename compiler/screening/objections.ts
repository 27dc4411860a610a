import { formatPercent, formatQuantity } from '../../runtime/text/format.js';
import type { CandidateTest } from '../candidates/candidate.js';
import { excursionOf } from '../limits/bounds.js';
import { isWritten } from '../limits/rules.js';
import { leastSigma } from '../limits/spread.js';
import type { Column, DetectionTable } from './detection-table.js';

/** An angle that varies by more degrees than this is lost in the noise. */
const MOST_ANGLE_SIGMA = 30;
const MOST_LOSS = 0.5;
/** How many more of the good parts a test may reject than the same reading at another setting. */
const MOST_EXTRA_LOSS = 0.02;

/** Why a test is unfit for use, whatever the other candidates are. */
export function objectionTo(
  { name, feature, rule }: CandidateTest,
  { spread, band, loss }: Column,
): string | undefined {
  if (feature.wrap !== undefined && spread.sigma[0] > MOST_ANGLE_SIGMA) {
    return `${name} cannot be measured: the signal is lost in the noise`;
  }
  if (band.low.every((low, i) => low === -Infinity && band.high[i] === Infinity)) {
    return `${name} has no sample on which good parts agree`;
  }
  const reading =
    feature.width === 1 ? `, with ${formatQuantity(spread.nominal[0], feature.unit)}` : '';
  if (!(excursionOf(band, spread.nominal, 0) <= 1)) {
    return `the nominal good part fails the limits of ${name}${reading}`;
  }
  const isShare = rule.kind === 'within' && rule.relative;
  if (isShare && band.low.some((low, i) => band.high[i] - low < leastSigma(0, feature))) {
    return `${name} is nominally zero, so its "within" must be an amount, not a share`;
  }
  return loss > MOST_LOSS
    ? `${formatPercent(loss)} of good parts fail the limits of ${name}`
    : undefined;
}

/**
 * The tests whose written limits reject more good parts than they do at another setting, as a share
 * of a faint reading does. They reject faulty parts as readily, so they would look the best of all.
 */
export function wastefulTests({ columns }: DetectionTable): CandidateTest[] {
  const written = [...columns].filter(([test]) => isWritten(test.rule));
  const keyOf = ({ step, measure, signal }: CandidateTest): string =>
    JSON.stringify([step.plan.name, measure, signal]);
  const least = new Map<string, number>();
  for (const [test, { loss }] of written) {
    least.set(keyOf(test), Math.min(loss, least.get(keyOf(test)) ?? 1));
  }
  return written
    .filter(([test, { loss }]) => loss > least.get(keyOf(test))! + MOST_EXTRA_LOSS)
    .map(([test]) => test);
}
