import { fail } from '../../runtime/problems.js';
import type { Conditions } from '../../schemas/program.js';
import { planAnalyses } from '../bench/analysis-plan.js';
import { type Bench, GOOD } from '../bench/bench.js';
import type { Parts } from '../circuit/circuit.js';
import type { Analysis } from '../engines/engine.js';
import { rowLayout, valuesPerProbe } from '../engines/layout.js';
import type { PerformancePlan } from '../project/project.js';
import type { Gauge } from './gauges/gauge.js';
import { PERFORMANCE_KINDS } from './gauges/gauges.js';
import type { Extremes } from './limits.js';

export interface Measured extends Extremes {
  /** Why some part's value is only a bound. */
  cutOff?: string;
}

const gaugesByBench = new WeakMap<Bench, Map<PerformancePlan, Promise<Gauge[]>>>();

/** The true performances of some parts, by performance. */
export async function measurePerformances(
  bench: Bench,
  parts: Parts,
  plans: readonly PerformancePlan[] = bench.project.performances,
): Promise<Measured[]> {
  const gauges = await Promise.all(plans.map((plan) => gaugesFor(bench, plan)));
  const signals = [...new Set(plans.map(({ observe }) => observe))];
  const wanted = gauges.flat().flatMap(({ analyses }) => analyses);
  const { analyses, rowWidth, startOf } = planAnalyses(wanted, signals.length, false);
  const probes = signals.map((name) => bench.signal(name).probe);
  const measured = plans.map((): Measured => ({
    min: new Float64Array(parts.count).fill(Infinity),
    max: new Float64Array(parts.count).fill(-Infinity),
  }));

  await bench.simulator.stream({ faults: GOOD, parts, analyses, probes }, (block) => {
    plans.forEach(({ observe }, p) => {
      const found = measured[p];
      for (const gauge of gauges[p]) {
        const starts = gauge.analyses.map((each) => startOf(each, signals.indexOf(observe)));
        for (let row = 0, part = block.firstPart; row < block.partCount; row++, part++) {
          const at = starts.map((start) => row * rowWidth + start);
          const results = resultsAt(block.values, at, gauge.analyses);
          const isKnown = results.every(([first]) => !Number.isNaN(first));
          const { value, cutOff } = isKnown ? gauge.read(results) : { value: NaN };
          found.min[part] = Math.min(found.min[part], value);
          found.max[part] = Math.max(found.max[part], value);
          found.cutOff ??= cutOff;
        }
      }
    });
  });
  return measured;
}

function resultsAt(values: Float64Array, starts: number[], analyses: Analysis[]): Float64Array[] {
  return analyses.map((each, a) => values.subarray(starts[a], starts[a] + valuesPerProbe(each)));
}

/** One for each condition. Finding a gauge's grid takes simulations, so a bench does it once. */
function gaugesFor(bench: Bench, plan: PerformancePlan): Promise<Gauge[]> {
  if (!gaugesByBench.has(bench)) gaugesByBench.set(bench, new Map());
  const known = gaugesByBench.get(bench)!;
  if (!known.has(plan)) {
    known.set(plan, Promise.all(plan.conditions.map((under) => openGauge(bench, plan, under))));
  }
  return known.get(plan)!;
}

async function openGauge(bench: Bench, plan: PerformancePlan, under: Conditions): Promise<Gauge> {
  const refuse = (cause: string, hint?: string): never => {
    const message = `"${plan.name}" cannot be measured on the nominal part: ${cause}`;
    return fail('performance-unmeasurable', message, plan.place, hint);
  };
  const tryNominal = async (analyses: Analysis[]): Promise<Float64Array[]> => {
    const { values, failures } = await bench.runNominal(analyses, [plan.observe]);
    if (failures.length > 0) refuse(failures[0].reason);
    return resultsAt(values, rowLayout(analyses, 1).offsets, analyses);
  };
  const drive =
    plan.source === undefined
      ? { source: -1, bias: bench.biasUnder(under) }
      : bench.drive(plan.source, under);
  const gauge = await PERFORMANCE_KINDS[plan.kind].makeGauge({ plan, ...drive, tryNominal });
  const { cutOff } = gauge.read(await tryNominal(gauge.analyses));
  return cutOff ? refuse(cutOff, cutOffHint(plan)) : gauge;
}

export function cutOffHint({ between }: PerformancePlan): string {
  return between ? 'Widen "between".' : 'Check "step", or give a longer "duration".';
}
