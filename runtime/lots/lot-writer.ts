import type { PartReadings } from '../../schemas/lot.js';
import type { Program } from '../../schemas/program.js';
import { createValueReader } from '../evaluator/part-values.js';
import { MISSING } from '../evaluator/readings.js';
import { formatTextCell } from './csv-cells.js';

/** JSON has neither NaN nor infinity, so they are written as SCPI instruments report them. */
const SCPI_NAN = 9.91e37;
const SCPI_INFINITY = 9.9e37;

export type LotFormat = 'csv' | 'jsonl';

/** The text of a lot that `atec evaluate` reads. Each piece ends with its line break. */
export interface LotWriter {
  format: LotFormat;
  /** Empty for JSON Lines. */
  header: string;
  row(part: PartReadings): string;
}

/** By default CSV, or JSON Lines where a test has a formula and so needs its captures. */
export function createLotWriter(program: Program, wanted?: LotFormat): LotWriter {
  const tests = program.steps.flatMap((step) => step.tests);
  const format = wanted ?? (tests.some((test) => test.formula) ? 'jsonl' : 'csv');
  const { checksum } = program;
  if (format === 'jsonl') {
    return { format, header: '', row: (part) => `${formatJson({ ...part, checksum })}\n` };
  }
  const valuesOf = createValueReader(program);
  return {
    format,
    header: `part,${tests.map((test) => formatTextCell(test.name)).join(',')},checksum\n`,
    row: (part) => `${formatTextCell(part.part)}${formatValueCells(valuesOf(part))},${checksum}\n`,
  };
}

/** Each value after a comma, with all its digits. */
export function formatValueCells(values: Float64Array): string {
  let cells = '';
  for (const value of values) cells += value === MISSING ? ',' : `,${value}`;
  return cells;
}

function formatJson(part: PartReadings): string {
  return JSON.stringify(part, (_key, value: unknown) => {
    if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
    if (typeof value !== 'number' || Number.isFinite(value)) return value;
    return Number.isNaN(value) ? SCPI_NAN : Math.sign(value) * SCPI_INFINITY;
  });
}
