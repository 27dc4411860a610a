import type { Bench } from '../bench/bench.js';
import { unitOf } from '../bench/binding.js';
import type { PerformancePlan } from '../project/project.js';
import { PERFORMANCE_KINDS } from './gauges/gauges.js';

/** One side of a performance. A linear rule can tell only one side, so each gets its own. */
export interface Limit {
  plan: PerformancePlan;
  side: 'min' | 'max';
  value: number;
  /** 1 where more is better, and -1 where less is. */
  sign: 1 | -1;
}

/** For each part, a performance's least and greatest over its conditions; NaN if unknown. */
export type Extremes = Record<Limit['side'], Float64Array>;

export function limitsOf(plan: PerformancePlan): Limit[] {
  return (['min', 'max'] as const).flatMap((side) => {
    const value = plan[side];
    return value === undefined ? [] : [{ plan, side, value, sign: side === 'min' ? 1 : -1 }];
  });
}

/** How far inside the limit each part lies in its worst condition. Below 0 it is out. */
export function marginsOf({ side, value, sign }: Limit, extremes: Extremes): Float64Array {
  return extremes[side].map((worst) => sign * (worst - value));
}

/** Each part's margin to the nearer of a performance's limits. */
export function leastMargins(plan: PerformancePlan, extremes: Extremes): Float64Array {
  return limitsOf(plan)
    .map((limit) => marginsOf(limit, extremes))
    .reduce((least, margins) => least.map((margin, part) => Math.min(margin, margins[part])));
}

export function performanceUnit({ kind, observe, source }: PerformancePlan, bench: Bench): string {
  const signal = unitOf(bench.signal(observe));
  return PERFORMANCE_KINDS[kind].unit(signal, source ? unitOf(bench.source(source)) : signal);
}
