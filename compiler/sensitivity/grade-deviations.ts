import type { Coverage } from '../../schemas/coverage.js';
import type { Program, Step } from '../../schemas/program.js';
import { type DetectionTable, fidelityIn } from '../screening/detection-table.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { findSensitivities } from './sensitivities.js';
import { findSmallestDetected } from './smallest-detected.js';

export type DeviationGrades = Pick<Coverage, 'smallestDetected' | 'sensitivities'>;

/** What the finished program makes of parts that are only off in value. */
export async function gradeDeviations(
  work: Workbench,
  program: Program,
  table: DetectionTable,
): Promise<DeviationGrades> {
  const known = new Map(
    [...table.confirmed.keys()].map((step) => [step.id, fidelityIn(table, step)]),
  );
  const fidelity = (step: Step): Fidelity => known.get(step.id) ?? 'timed';
  return {
    smallestDetected: await findSmallestDetected(work, program, fidelity),
    sensitivities: await findSensitivities(work, program, fidelity),
  };
}
