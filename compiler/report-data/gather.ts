import { roundToDigits } from '../../runtime/text/format.js';
import type { Program } from '../../schemas/program.js';
import type { ReportData } from '../../schemas/report.js';
import type { CandidateStep } from '../candidates/candidate.js';
import type { GradedParts } from '../grading/grade.js';
import type { DetectionTable } from '../screening/detection-table.js';
import type { Workbench } from '../workbench.js';
import { assumptionsOf } from './assumptions.js';
import { lossCurveOf } from './loss-curve.js';
import { traceResponses } from './responses.js';
import { matrixOf, timeCurveOf } from './search-estimates.js';
import { traceWaveforms } from './waveforms.js';

/** Enough to draw limits that lie a millionth of their value apart. */
const DIGITS = 9;

/** What the report draws. Only a few runs of the nominal part are simulated for it. */
export async function gatherReportData(
  work: Workbench,
  program: Program,
  table: DetectionTable,
  candidates: readonly CandidateStep[],
  graded: GradedParts | undefined,
): Promise<ReportData> {
  const [responses, waveforms] = await Promise.all([
    traceResponses(work, program, table, candidates),
    traceWaveforms(work, program, table),
  ]);
  const hasFaults = table.faults.length > 0;
  const data: ReportData = {
    format: 1,
    checksum: program.checksum,
    assumptions: assumptionsOf(work.project),
    distributions: graded?.distributions ?? [],
    lossCurve: graded && hasFaults ? lossCurveOf(graded) : [],
    timeCurve: hasFaults ? timeCurveOf(program, table) : undefined,
    matrix: hasFaults ? matrixOf(program, table) : undefined,
    responses,
    waveforms,
  };
  // As the file and the cache will give it back: a number that is not finite becomes null.
  const text = JSON.stringify(data, (_, value: unknown) =>
    typeof value === 'number' ? roundToDigits(value, DIGITS) : value,
  );
  return JSON.parse(text) as ReportData;
}
