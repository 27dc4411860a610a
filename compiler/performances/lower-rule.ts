import { roundToDigits } from '../../runtime/text/format.js';
import type { DotFormula } from '../../schemas/program.js';
import { writtenWeights } from '../measurements/weighted-sum.js';
import type { DraftTest } from '../program/draft.js';
import { quantileOf, sigmaOf, sumOf } from '../statistics/summary.js';
import { addScaled, dot } from '../statistics/vectors.js';
import type { Limit } from './limits.js';
import { type Lesson, type Rule, sumsOf } from './rules/rule.js';
import type { View } from './train-rules.js';

const NEAR_SHARE = 0.4;
/** A line that is this much flatter than the whole cloud of parts is chance. */
const LEAST_RISE = 0.1;

interface Subject {
  limit: Limit;
  name: string;
  bin: number;
  unit: string;
  view: View;
  lesson: Lesson;
}

/**
 * A rule as one dot product over the captures, scaled to read as an estimate of the performance.
 * Its limit then shows the guard band against the datasheet's.
 */
export function lowerRule(rule: Rule, subject: Subject): DraftTest {
  const { limit, name, bin, unit, view, lesson } = subject;
  const sums = sumsOf(rule, lesson.rows);
  const { perSum, guardBand } = calibrate(sums, lesson);
  const slope = limit.sign * perSum;
  const atZero = limit.value + limit.sign * guardBand;
  const decimals = 4 - Math.floor(Math.log10(sigmaOf(lesson.margins)));
  const threshold = Number(`${Math.round(atZero * 10 ** decimals)}e${-decimals}`);

  const { mean, axes } = view.components;
  const weights = new Float64Array(mean.length);
  axes.forEach((axis, k) => addScaled(weights, slope * rule[k], axis));
  const offset = roundToDigits(threshold + slope * rule.at(-1)! - dot(weights, mean), 12);
  const terms = termsOf(weights, view);
  const own = terms.filter(({ step }) => step === terms.at(-1)!.step);
  const named = own.find(({ signal }) => signal === limit.plan.observe) ?? own[0];
  const { signal, measure } = view.channels.find(
    (channel) => channel.step.id === named.step && channel.signal === named.signal,
  )!;

  const total = sumOf(lesson.weights);
  const middle = dot(lesson.weights, sums) / total;
  const squares = sums.map((sum) => (sum - middle) ** 2 + 1);
  return {
    name,
    signal,
    measure,
    low: limit.side === 'min' ? threshold : null,
    high: limit.side === 'max' ? threshold : null,
    unit,
    bin,
    expected: {
      mean: roundToDigits(threshold + slope * middle, 9),
      sigma: roundToDigits(Math.abs(slope) * Math.sqrt(dot(lesson.weights, squares) / total), 4),
    },
    performance: limit.plan.name,
    formula: { kind: 'dot', offset, terms },
  };
}

/** The straight line from sums to margins. It is fitted where it matters: nearest to the limit. */
function calibrate(
  sums: Float64Array,
  { margins, weights }: Lesson,
): Record<'perSum' | 'guardBand', number> {
  const reach = quantileOf(margins.map(Math.abs).sort(), NEAR_SHARE);
  const near = weights.map((weight, part) => (Math.abs(margins[part]) <= reach ? weight : 0));
  const [middle, height] = [margins, sums].map((values) => dot(near, values) / sumOf(near));
  const offsets = margins.map((margin) => margin - middle);
  const levers = offsets.map((offset, part) => near[part] * offset);
  const rise = dot(levers, sums) / dot(levers, offsets);
  const overall = sigmaOf(sums) / sigmaOf(margins);
  const perSum = 1 / (rise > LEAST_RISE * overall ? rise : overall);
  return { perSum, guardBand: middle - perSum * height };
}

function termsOf(weights: Float64Array, { channels, columns }: View): DotFormula['terms'] {
  const all = new Float64Array(sumOf(channels.map(({ basis }) => basis.labels.length)));
  columns.forEach((column, i) => (all[column] = weights[i]));
  let at = 0;
  return channels.flatMap(({ step, signal, basis, noise }) => {
    const own = all.subarray(at, (at += basis.labels.length)).map((weight) => weight / noise);
    if (own.every((weight) => weight === 0)) return [];
    return [{ step: step.id, signal, weights: writtenWeights(basis.weightsOf(own)) }];
  });
}
