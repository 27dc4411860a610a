import jStat from 'jstat';
import { specFor } from './specs.js';

/**
 * A circuit with a closed-form answer. 1 mA flows through R1 and R2 in series, so the reading is
 * their sum: normal, with a mean of 2 V and a sigma of 10 mV from each, plus the noise.
 */
export const SERIES = `two resistors in series
Iin 0 out DC 1m
R1 out mid 1k
R2 mid 0 1k
`;
export const NOISE = 0.002;

export function seriesSpec(keys = {}) {
  return specFor(SERIES, {
    tolerances: [{ on: 'R*', by: '3%' }],
    faults: [{ kind: 'deviation', on: 'R1', by: ['+2%', '+4%', '-5%', '+7%', '+50%'] }],
    stimuli: { bias: { kind: 'dc', source: 'Iin', level: '1mA', observe: ['v(out)'] } },
    tester: { noise: { voltage: NOISE } },
    ...keys,
  });
}

/** The true share of parts that a test rejects, where R1 is off by `deviation`. */
export function trueRejects({ low, high }, deviation = 0) {
  const mean = 2 + deviation;
  const sigma = Math.hypot(0.01 * (1 + deviation), 0.01, NOISE);
  return jStat.normal.cdf(low, mean, sigma) + 1 - jStat.normal.cdf(high, mean, sigma);
}

/** `R1:+4%` is 0.04. */
export const deviationOf = (id) => parseFloat(id.split(':')[1]) / 100;
