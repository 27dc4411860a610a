import { describeStep } from '../../runtime/program/describe.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { Program } from '../../schemas/program.js';
import type { FrequencyResponse } from '../../schemas/report.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { collectFeatures } from '../candidates/features.js';
import { decidingSteps } from '../grading/judge-parts.js';
import { nearestTurn } from '../limits/bounds.js';
import type { Column, DetectionTable } from '../screening/detection-table.js';
import { frequencyOf, type Sweep, sweepsOf, testLike } from '../sensitivity/sweeps.js';
import type { Workbench } from '../workbench.js';
import { nearFaults } from './near-faults.js';

const MOST_RESPONSES = 6;

/** Each measurement across the frequencies that were free, with those that the program uses first. */
export function traceResponses(
  work: Workbench,
  program: Program,
  table: DetectionTable,
  candidates: readonly CandidateStep[],
): Promise<FrequencyResponse[]> {
  const inProgram = new Set(
    decidingSteps(program).flatMap(({ tests }) => tests.map(({ name }) => name)),
  );
  const tracks = sweepsOf(candidates)
    .flatMap((sweep) => sweep.channels.map((channel) => fitTestsLike(channel, sweep, table)))
    .filter((tests) => tests.length > 1)
    .map((tests) => ({ tests, chosen: tests.filter(({ name }) => inProgram.has(name)) }))
    .sort((a, b) => Math.sign(b.chosen.length) - Math.sign(a.chosen.length))
    .slice(0, MOST_RESPONSES);
  return Promise.all(tracks.map(({ tests, chosen }) => responseOf(work, table, tests, chosen)));
}

function fitTestsLike(
  channel: CandidateTest,
  sweep: Sweep,
  table: DetectionTable,
): CandidateTest[] {
  return sweep.ascending.flatMap((step) => {
    const test = testLike(channel, step);
    return test && table.columns.has(test) ? [test] : [];
  });
}

async function responseOf(
  { bench }: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
  chosen: CandidateTest[],
): Promise<FrequencyResponse> {
  const [{ step, signal, measure, feature }] = tests;
  const columnOf = (test: CandidateTest): Column => table.columns.get(test)!;
  const faults = nearFaults((chosen.length > 0 ? chosen : tests).map(columnOf), table);
  // The good part is run too, since a column that a transient has confirmed holds another nominal.
  const readings = await collectFeatures(bench, {
    tests,
    fidelity: () => 'steady',
    faults: [[], ...faults.map(({ edits }) => edits)],
    sample: bench.exactly(),
  });
  const nominal: number[] = [];
  for (const [good] of readings) {
    nominal.push(nearestTurn(good, nominal.findLast(Number.isFinite) ?? good, feature.wrap));
  }
  const boundsOn = (side: 'low' | 'high'): number[] =>
    tests
      .map(columnOf)
      .map(({ band, spread }, i) => nominal[i] + band[side][0] - spread.nominal[0]);
  return {
    stimulus: step.plan.name,
    setting: describeStep(step.setting, bench.project).replace(
      ` at ${formatQuantity(frequencyOf(step), 'Hz')}`,
      '',
    ),
    signal,
    measure,
    unit: feature.unit,
    x: tests.map((test) => frequencyOf(test.step)),
    nominal,
    low: boundsOn('low'),
    high: boundsOn('high'),
    faulty: faults.map(({ id }, f) => ({
      id,
      values: readings.map((values, i) => nearestTurn(values[f + 1], nominal[i], feature.wrap)),
    })),
    chosen: chosen.map((test) => frequencyOf(test.step)),
  };
}
