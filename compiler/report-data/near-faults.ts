import type { Fault } from '../project/project.js';
import { type Column, type DetectionTable, widestMargins } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';

const DRAWN_FAULTS = 3;
/** A fault that moves a reading by fewer sigmas is caught by its scatter, which no curve shows. */
const LEAST_DISTANCE = 3;

/** Of the faults that these columns catch, those nearest to the good part are worth drawing. */
export function nearFaults(columns: readonly Column[], table: DetectionTable): Fault[] {
  const margins = widestMargins(table, columns);
  const distanceOf = (fault: number): number =>
    Math.max(...columns.map(({ distances }) => distances[fault]));
  return [...table.faults.keys()]
    .filter((fault) => margins[fault] > 0 && !isUnstable(table.poles[fault]))
    .filter((fault) => distanceOf(fault) >= LEAST_DISTANCE)
    .sort((a, b) => distanceOf(a) - distanceOf(b))
    .slice(0, DRAWN_FAULTS)
    .map((fault) => table.faults[fault]);
}
