import type { Fault } from '../project/project.js';
import { type Column, type DetectionTable, widestMargins } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';

const DRAWN_FAULTS = 3;

/** The faults that these columns catch by the narrowest margins: they are the ones worth drawing. */
export function nearFaults(columns: Iterable<Column>, table: DetectionTable): Fault[] {
  const margins = widestMargins(table, columns);
  return [...table.faults.keys()]
    .filter((fault) => margins[fault] > 0 && !isUnstable(table.poles[fault]))
    .sort((a, b) => margins[a] - margins[b])
    .slice(0, DRAWN_FAULTS)
    .map((fault) => table.faults[fault]);
}
