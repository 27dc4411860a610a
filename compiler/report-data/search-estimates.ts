import type { Program, Step } from '../../schemas/program.js';
import type { DetectionMatrix, TimeCurve } from '../../schemas/report.js';
import { decidingSteps } from '../grading/judge-parts.js';
import { type Column, type DetectionTable, widestMargins } from '../screening/detection-table.js';
import { CLEARLY_DETECTED } from '../screening/margins.js';
import { attainableCoverage } from '../screening/screen.js';
import { normalCdf } from '../statistics/normal.js';
import { sumOf } from '../statistics/summary.js';

const MOST = { tests: 40, faults: 150, steps: 50 };

/** The search's columns for the tests of some steps, by name. A performance's test has none. */
export function columnsOf(steps: readonly Step[], table: DetectionTable): Map<string, Column> {
  const all = new Map([...table.columns].map(([{ name }, column]) => [name, column]));
  const names = steps.flatMap(({ tests }) => tests.map(({ name }) => name));
  return new Map(names.filter((name) => all.has(name)).map((name) => [name, all.get(name)!]));
}

export function timeCurveOf(program: Program, table: DetectionTable): TimeCurve {
  const deciding = decidingSteps(program);
  const stride = Math.ceil(deciding.length / MOST.steps);
  const steps = Array.from({ length: Math.ceil(deciding.length / stride) }, (_, point) => {
    const soFar = deciding.slice(0, (point + 1) * stride);
    return {
      seconds: sumOf(soFar.map(({ seconds }) => seconds)),
      coverage: attainableCoverage(table, columnsOf(soFar, table).values()),
    };
  });
  return { steps, attainable: attainableCoverage(table) };
}

/** Of a long list, the faults that lie nearest to the limits, on either side. */
export function matrixOf(program: Program, table: DetectionTable): DetectionMatrix {
  const columns = [...columnsOf(decidingSteps(program), table)].slice(0, MOST.tests);
  const margins = widestMargins(
    table,
    columns.map(([, column]) => column),
  );
  const nearness = margins.map((margin) => Math.min(CLEARLY_DETECTED, Math.abs(margin)));
  const faults = [...table.faults.keys()]
    .sort((a, b) => nearness[a] - nearness[b])
    .slice(0, MOST.faults)
    .sort((a, b) => a - b);
  const percentOf = (margin: number): number | null =>
    margin === -Infinity ? null : Math.round(100 * normalCdf(margin));
  return {
    faults: faults.map((fault) => table.faults[fault].id),
    searched: table.faults.length,
    tests: columns.map(([test, { margins }]) => ({
      test,
      percents: faults.map((fault) => percentOf(margins[fault])),
    })),
  };
}
