import { fail, warning } from '../../runtime/problems.js';
import { formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import type { KmapResult } from '../../schemas/dc-methods.js';
import type { Conditions, DcStimulus } from '../../schemas/program.js';
import { GOOD } from '../bench/bench.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { type ReadingRange, rangeOf } from '../dc-dictionary/ambiguity-sets.js';
import { sampleReadings } from '../diagnosis/readings.js';
import type { LogicPlan, StimulusPlan } from '../project/stimulus-plan.js';
import { SEARCH } from '../screening/fill-table.js';
import type { Workbench } from '../workbench.js';
import { bitsOf, formatSum, minimalSum } from './boolean-function.js';
import { type Gate, stuckAtTests } from './stuck-at.js';

/** One K-map's steps, by their code. */
interface Block {
  plan: StimulusPlan;
  logic: LogicPlan;
  conditions: Conditions;
  steps: CandidateStep[];
}

type Output = Gate & { ranges: ReadingRange[] };

/** Of each `logic` stimulus, keeps the stuck-at vectors, whose outputs become ordered tests. */
export async function keepLogicVectors(
  work: Workbench,
  steps: readonly CandidateStep[],
): Promise<{ steps: CandidateStep[]; kmaps?: KmapResult[] }> {
  const kmaps: KmapResult[] = [];
  for (const block of blocksOf(steps)) kmaps.push(await mapBlock(work, block));
  const vectors = new Set(kmaps.flatMap((kmap) => kmap.vectors.map(({ step }) => step)));
  return {
    steps: steps.filter(({ id, plan }) => !logicOf(plan) || vectors.has(id)),
    kmaps: kmaps.length > 0 ? kmaps : undefined,
  };
}

function logicOf(plan: StimulusPlan): LogicPlan | undefined {
  return plan.kind === 'dc' ? plan.logic : undefined;
}

function blocksOf(steps: readonly CandidateStep[]): Block[] {
  const blocks = new Map<string, Block>();
  for (const step of steps) {
    const { plan, setting } = step;
    const logic = logicOf(plan);
    if (!logic) continue;
    const { temperature, levels: others } = setting.conditions ?? {};
    const levels = { ...others, [plan.source]: (setting.stimulus as DcStimulus).level };
    const code = logic.inputs.reduce(
      (sum, { source, high }) => 2 * sum + Number(levels[source] === high),
      0,
    );
    for (const { source } of logic.inputs) delete levels[source];
    const conditions = { temperature, levels: Object.keys(levels).length > 0 ? levels : undefined };
    const key = JSON.stringify([plan.name, conditions]);
    if (!blocks.has(key)) blocks.set(key, { plan, logic, conditions, steps: [] });
    blocks.get(key)!.steps[code] = step;
  }
  return [...blocks.values()];
}

async function mapBlock(work: Workbench, block: Block): Promise<KmapResult> {
  const { plan, logic, conditions, steps } = block;
  const names = logic.inputs.map(({ source }) => source);
  const outputs: Output[] = [];
  for (const signal of logic.outputs) outputs.push(await outputOf(work, block, signal));
  const { vectors, optimal, untestable } = await stuckAtTests(outputs, names);
  for (const { code } of vectors) orderLogicTests(block, outputs, code);
  return {
    stimulus: plan.name,
    conditions:
      (conditions.temperature ?? conditions.levels) === undefined ? undefined : conditions,
    inputs: logic.inputs,
    outputs: outputs.map(({ name, sum, table, ranges }) => ({
      signal: name,
      function: formatSum(sum, names),
      map: table.map((level) => (level === undefined ? 'X' : Number(level))).join(''),
      volts: ranges.map(({ mean }) => (Number.isNaN(mean) ? null : roundToDigits(mean, 4))),
    })),
    vectors: vectors.map(({ code, detects }) => ({
      code: formatCode(code, logic),
      step: steps[code].id,
      detects,
    })),
    optimal,
    untestable,
  };
}

/** A cell has a level only where good parts agree on it, with their tolerances and the noise. */
async function outputOf(work: Workbench, block: Block, signal: string): Promise<Output> {
  const { plan, logic, steps } = block;
  const readings = await sampleReadings(work, {
    tests: steps.map(({ tests }) => tests.find((test) => test.signal === signal)!),
    circuits: GOOD,
    fidelities: () => ['steady'],
    sample: work.bench.sample(SEARCH, 0, work.effort.searchParts, 'all'),
  });
  const ranges = readings.map((cell) => rangeOf(cell, 0));
  const table = ranges.map(({ low, high }) =>
    low > logic.high ? true : high < logic.low ? false : undefined,
  );
  const describe = (code: number): string =>
    `${formatCode(code, logic)} gives ${formatQuantity(ranges[code].low, 'V', 3)} to ${formatQuantity(ranges[code].high, 'V', 3)}`;
  const open = [...table.keys()].filter((code) => table[code] === undefined);
  const hint = "Check the inputs' levels and those under `logic`.";
  if (open.length > 0) {
    const message = `in good parts ${signal} is not surely 0 or 1 for ${open.length} of ${table.length} codes: ${describe(open[0])}`;
    if (open.length === table.length) fail('no-logic-level', message, plan.place, hint);
    work.warn(warning('no-logic-level', message, plan.place, "These codes are don't-cares."));
  }
  if (!table.includes(true) || !table.includes(false)) {
    const message = `${signal} is never ${table.includes(true) ? 0 : 1}, so its K-map tests no input`;
    work.warn(warning('constant-output', message, plan.place, hint));
  }
  return { name: signal, table, ranges, sum: await minimalSum(table) };
}

/** A current that the step observes stays an ordinary candidate. */
function orderLogicTests({ logic, steps }: Block, outputs: Output[], code: number): void {
  steps[code].tests = steps[code].tests.flatMap((test): CandidateTest[] => {
    const output = outputs.find(({ name }) => name === test.signal);
    if (!output) return [test];
    if (output.table[code] === undefined) return [];
    const [low, high] = output.table[code] ? [logic.high, null] : [null, logic.low];
    return [{ ...test, rule: { kind: 'fixed', low, high }, ordered: true }];
  });
}

function formatCode(code: number, { inputs }: LogicPlan): string {
  return bitsOf(inputs.length)
    .map((bit) => (code & bit ? 1 : 0))
    .join('');
}
