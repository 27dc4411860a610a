import jStat from 'jstat';

export function normalCdf(z: number): number {
  if (Math.abs(z) > 8.3) return z > 0 ? 1 : 0;
  return jStat.normal.cdf(z, 0, 1);
}

export function normalQuantile(probability: number): number {
  return jStat.normal.inv(probability, 0, 1);
}

/** Half the width of a two-sided 95% interval, in standard errors. */
export const Z_95 = 1.959964;
