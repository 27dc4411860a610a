import type { PartResult } from '../../schemas/lot.js';
import type { Evaluator } from '../evaluator/evaluator.js';
import { formatTextCell } from './csv-cells.js';
import type { ResultWriter } from './result-files.js';
import { formatValueCells } from './lot-writer.js';
import { describeDeviation, likeliestOf, suspectNames, UNMODELLED } from './suspect-names.js';

const FIELDS = ['part', 'wafer', 'site', 'verdict', 'bin', 'failed', 'diagnosis', 'errors'];

/** Each part's result and values as CSV, which is itself a lot that gives the same verdicts. */
export function createCsvResults({ program, tests }: Evaluator): ResultWriter {
  const titles = [...FIELDS, ...tests.map((test) => test.name), 'checksum'];
  let text = `${titles.map(formatTextCell).join(',')}\n`;
  return {
    add(result, { wafer, values }) {
      text += `${formatFields(result, wafer)}${formatValueCells(values)},${program.checksum}\n`;
    },
    take() {
      const bytes = new TextEncoder().encode(text);
      text = '';
      return bytes;
    },
  };
}

function formatFields(result: PartResult, wafer = ''): string {
  const { part, site = '', verdict, bin, failed, errors = [] } = result;
  const likeliest = likeliestOf(result);
  const unexplained = result.unmodelled ? [UNMODELLED] : [];
  const suspects = likeliest ? suspectNames(likeliest) : unexplained;
  const deviation = (result.deviations ?? []).slice(0, 1).map(describeDeviation);
  const lists = [failed, [...suspects, ...deviation], errors];
  const notes = lists.map((list) => (list.length > 0 ? formatTextCell(list.join('; ')) : ''));
  return `${formatTextCell(part)},${formatTextCell(wafer)},${site},${verdict},${bin},${notes.join(',')}`;
}
