import { roundToDigits } from '../../runtime/text/format.js';
import { writtenWeights } from '../measurements/weighted-sum.js';
import type { DraftTest } from '../program/draft.js';
import { meanOf, sigmaOf } from '../statistics/summary.js';
import { addScaled, dot, lengthOf } from '../statistics/vectors.js';
import type { Channel } from './channels.js';

const PRESENCE_BIN = 19;
/** The limit must lie this many sigmas of noise from the weakest part, and from a dead one. */
const CLEARANCE = 6;

/**
 * The rules know only working parts, and may well pass an empty socket. This test reads 1 for the
 * average response and 0 for any flat one, in the first capture that tells the two apart.
 */
export function presenceTest(channels: readonly Channel[], name: string): DraftTest | undefined {
  for (const { step, signal, basis, noise, flat, rows } of channels) {
    const weights = matchedFilter(rows, flat);
    const values = rows.map((row) => dot(weights, row));
    const low = values.reduce((least, value) => Math.min(least, value)) / 2;
    const blur = lengthOf(weights);
    if (!(low > CLEARANCE * blur)) continue;
    const onSamples = writtenWeights(basis.weightsOf(weights.map((weight) => weight / noise)));
    return {
      name,
      signal,
      measure: 'presence',
      low: roundToDigits(low, 2),
      high: null,
      unit: '',
      bin: PRESENCE_BIN,
      expected: { mean: 1, sigma: roundToDigits(Math.hypot(sigmaOf(values), blur), 4) },
      formula: { kind: 'dot', offset: 0, terms: [{ step: step.id, signal, weights: onSamples }] },
    };
  }
  return undefined;
}

/** It leans on the observations in which parts agree, and is blind to `flat`. */
function matchedFilter(rows: readonly Float64Array[], flat: Float64Array): Float64Array {
  const [mean, trust] = [flat.slice(), flat.slice()];
  flat.forEach((_, i) => {
    const column = rows.map((row) => row[i]);
    mean[i] = meanOf(column);
    trust[i] = 1 / (1 + sigmaOf(column, mean[i]) ** 2);
  });
  const trustedFlat = flat.map((value, i) => value * trust[i]);
  const swing = mean.slice();
  addScaled(swing, -dot(trustedFlat, mean) / dot(trustedFlat, flat) || 0, flat);
  const weights = swing.map((value, i) => value * trust[i]);
  const reading = dot(weights, swing);
  return weights.map((weight) => weight / reading);
}
