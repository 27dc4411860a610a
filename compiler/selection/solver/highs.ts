import type { Highs, ModelData } from 'highs';
import { ascending, unmetRows, type Effort, type Instance } from './instance.js';
import type { Searched } from './search.js';

/** Sub-problem heuristics are off, because their work cannot be counted or interrupted. */
const OPTIONS = {
  output_flag: false,
  mip_rel_gap: 0,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_pscost_minreliable: 0,
  mip_allow_restart: false,
};
/** What setting up and presolving a model is charged, in simplex iterations. */
const SETUP_ITERATIONS = 200;

let loading: Promise<Highs> | undefined;

async function loadHighs(): Promise<Highs> {
  // The package's types describe its CommonJS build, where the loader is one level deeper.
  const { default: load } = (await import('highs')) as unknown as { default(): Promise<Highs> };
  return load();
}

/** The integer program, started from a known cover and stopped when the effort runs out. */
export async function solveWithHighs(
  instance: Instance,
  start: readonly number[],
  effort: Effort,
): Promise<Searched> {
  const highs = await (loading ??= loadHighs());
  const { tests, steps, data, unit } = integerProgram(instance);
  const startSteps = new Set(start.map((test) => instance.tests[test].step));
  const colValue = [
    ...tests.map((test) => Number(start.includes(test))),
    ...steps.map((step) => Number(startSteps.has(step))),
  ];
  const workPerIteration = data.matrix.indices.length + 20 * (data.numRows + data.numCols);
  const allowed = effort.highs / workPerIteration - SETUP_ITERATIONS;
  let iterations = 0;
  return highs.withModel(data, (model) => {
    model.options.set(OPTIONS);
    model.setSolution({ colValue });
    model.run({
      [highs.constants.callbackType.mipInterrupt](event) {
        iterations = Number(event.data.mip_total_lp_iterations);
        if (iterations > allowed) event.interrupt();
      },
    });
    effort.highs -= (iterations + SETUP_ITERATIONS) * workPerIteration;
    const values = model.getSolution().colValue;
    const chosen = tests.filter((_, column) => values[column] > 0.5);
    const proved = model.getModelStatus() === highs.constants.modelStatus.optimal;
    const bound = Number(model.info.get('mip_dual_bound'));
    // HiGHS proves to within 1e-6 of the objective; an unfinished bound may be that much too high.
    const lowerBound = proved ? model.getObjectiveValue() + 1e-6 : Math.max(0, bound - 1e-6);
    return {
      tests: unmetRows(instance.rows, chosen).length === 0 ? chosen : undefined,
      lowerBound: Number.isFinite(lowerBound) ? lowerBound * unit : 0,
    };
  });
}

interface IntegerProgram {
  /** The test or step of each column: first the tests, then the steps. */
  tests: number[];
  steps: number[];
  data: ModelData;
  /** The cost that 1 in the objective stands for. */
  unit: number;
}

function integerProgram(instance: Instance): IntegerProgram {
  const used = new Set<number>();
  for (const row of instance.rows) for (const test of row) used.add(test);
  const tests = ascending(used);
  const stepOf = (test: number): number => instance.tests[test].step;
  const steps = ascending(tests.map(stepOf)).filter((step) => instance.stepCosts[step] > 0);
  const testColumn = new Map(tests.map((test, column) => [test, column]));
  const stepColumn = new Map(steps.map((step, index) => [step, tests.length + index]));

  const [starts, indices, values, rowLower]: number[][] = [[0], [], [], []];
  const addRow = (columns: number[], least: number, coefficients?: number[]): void => {
    columns.forEach((column, i) => {
      indices.push(column);
      values.push(coefficients?.[i] ?? 1);
    });
    starts.push(indices.length);
    rowLower.push(least);
  };
  for (const row of instance.rows) {
    const columns = Array.from(row, (test) => testColumn.get(test)!);
    addRow(columns, 1);
    // Implied for whole numbers, but without it the relaxation shares one step among its tests.
    const rowSteps = ascending(Array.from(row, (test) => stepColumn.get(stepOf(test)) ?? -1));
    if (rowSteps[0] >= 0 && rowSteps.length < row.length) addRow(rowSteps, 1);
  }
  tests.forEach((test, column) => {
    const step = stepColumn.get(stepOf(test));
    if (step !== undefined) addRow([column, step], 0, [-1, 1]);
  });

  const costs = [
    ...tests.map((test) => instance.tests[test].cost),
    ...steps.map((step) => instance.stepCosts[step]),
  ];
  const dearest = costs.reduce((most, cost) => Math.max(most, cost), 0);
  const cheapest = costs.reduce((least, cost) => Math.min(least, cost || least), dearest);
  const unit = Math.max(cheapest, dearest * 1e-6);
  const shape = { numCols: costs.length, numRows: rowLower.length };
  const data: ModelData = {
    ...shape,
    colCost: costs.map((cost) => cost / unit),
    colLower: costs.map(() => 0),
    colUpper: costs.map(() => 1),
    integrality: new Int32Array(costs.length).fill(1),
    rowLower,
    rowUpper: rowLower.map(() => Infinity),
    matrix: { format: 'csr', ...shape, starts, indices, values },
  };
  return { tests, steps, data, unit };
}
