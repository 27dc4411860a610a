import { roundToDigits } from '../../runtime/text/format.js';
import type { Coverage, DiagnosisResult } from '../../schemas/coverage.js';
import type { DcFindings } from '../../schemas/dc-methods.js';
import type { Program } from '../../schemas/program.js';
import type { CandidateStep } from '../candidates/candidate.js';
import type { Explanations } from '../escapes/explain-escapes.js';
import type { Grades } from '../grading/grade.js';
import { decidingSteps } from '../grading/judge-parts.js';
import type { Selection } from '../selection/select-tests.js';
import type { DeviationGrades } from '../sensitivity/grade-deviations.js';
import type { RangeSurvey } from '../sensitivity/survey-ranges.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';

/** What the stages of a compile found, beside the program. */
export interface Findings {
  candidates: readonly CandidateStep[];
  selection: Selection;
  grades: Grades;
  escapes?: Explanations;
  survey: RangeSurvey;
  deviations: DeviationGrades;
  diagnosis?: DiagnosisResult;
  dc: DcFindings;
  patterns: Coverage['patterns'];
  performances: Coverage['performances'];
  largeSignalSteps: readonly CandidateStep[];
}

export function coverageOf(work: Workbench, program: Program, findings: Findings): Coverage {
  const { project, bench, warnings } = work;
  const { candidates, selection, grades, survey, deviations, diagnosis, largeSignalSteps } =
    findings;
  const { engine, engineVersion, counts } = bench.simulator;
  const { faults, ...figures } = grades;
  const cost = roundToDigits(sumOf(decidingSteps(program).map(({ seconds }) => seconds)), 9);
  const coverage: Coverage = {
    format: 1,
    name: project.name,
    checksum: program.checksum,
    engine,
    engineVersion,
    seed: project.seed,
    simulations: counts.run,
    simulationsReused: counts.reused,
    ...figures,
    selection: {
      cost,
      lowerBound: Math.max(0, roundToDigits(cost - selection.gap, 9)),
      optimal: selection.optimal,
      candidates: sumOf([...candidates, ...survey.added].map(({ tests }) => tests.length)),
    },
    largeSignalSteps: largeSignalSteps.map(({ id }) => id),
    faults: faults.map((fault) => {
      const id = fault.sameAs ?? fault.id;
      const { reason, remedies } = findings.escapes?.get(id) ?? {};
      return { ...fault, reason: fault.reason ?? reason, remedies, ranges: survey.ranges.get(id) };
    }),
    fewestRanges: survey.fewest,
    ...deviations,
    ambiguityGroups: (program.dictionary?.groups ?? [])
      .map((group) => group.faults)
      .filter((ids) => ids.length > 0),
    diagnosis,
    performances: findings.performances,
    ...findings.dc,
    patterns: findings.patterns,
    inputs: project.inputs.checksums(),
    warnings: [...warnings],
  };
  // The library's caller gets just what the file holds, with no field that is undefined.
  return JSON.parse(JSON.stringify(coverage)) as Coverage;
}
