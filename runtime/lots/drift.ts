import type { Drift } from '../../schemas/lot.js';
import type { Test } from '../../schemas/program.js';
import { quantileOf } from '../arithmetic.js';
import { wrapToLimits } from '../evaluator/readings.js';

const FEWEST_READINGS = 10;
/** In sigmas, and as a ratio. A flat or skewed spread of good parts stays within both. */
const HARMLESS_SHIFT = 0.5;
const HARMLESS_SPREAD = 1.5;
/** For n normal readings, times sigma over the root of n. */
const ERROR_OF_MEDIAN = 1.253;
const ERROR_OF_SPREAD = 1.166;
const SIGMAS_BETWEEN_QUARTILES = 1.349;

/**
 * How a sample of readings differs from the simulation, where that is more than three standard
 * errors beyond harmless. The median and quartiles are used, so a few faulty parts are no drift.
 */
export function findDrift(test: Test, sample: Float64Array): Drift | undefined {
  const { expected } = test;
  if (!expected || !(expected.sigma > 0) || sample.length < FEWEST_READINGS) return undefined;
  const sorted = sample.toSorted();
  const shift = (quantileOf(sorted, 0.5) - wrapToLimits(expected.mean, test)) / expected.sigma;
  const betweenQuartiles = quantileOf(sorted, 0.75) - quantileOf(sorted, 0.25);
  const spread = betweenQuartiles / SIGMAS_BETWEEN_QUARTILES / expected.sigma;
  const doubt = 3 / Math.sqrt(sample.length);
  const hasShifted = Math.abs(shift) > HARMLESS_SHIFT + doubt * ERROR_OF_MEDIAN;
  const hasWidened = spread > HARMLESS_SPREAD + doubt * ERROR_OF_SPREAD;
  return hasShifted || hasWidened ? { shift, spread } : undefined;
}

export function describeDrift(name: string, { shift, spread }: Drift): string {
  const side = shift < 0 ? 'lower' : 'higher';
  const changes = [
    Math.abs(shift) > HARMLESS_SHIFT &&
      `its median lies ${Math.abs(shift).toFixed(1)} sigma ${side}`,
    spread > HARMLESS_SPREAD && `its spread is ${spread.toFixed(1)} times as wide`,
  ];
  return `"${name}" has drifted from the simulation: ${changes.filter(Boolean).join(', and ')}`;
}
