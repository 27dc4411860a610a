import type { Coverage } from '../schemas/coverage.js';
import type { Program } from '../schemas/program.js';
import type { ReportData } from '../schemas/report.js';
import type { CandidateStep } from './candidates/candidate.js';
import { feasibleSteps, type TargetRefusal } from './candidates/feasible.js';
import { checkGoodCircuit } from './candidates/good-circuit.js';
import { listCandidates } from './candidates/list-candidates.js';
import { chooseTestNodes } from './dc-dictionary/choose-test-nodes.js';
import { gradeDecomposition } from './decomposition/grade-decomposition.js';
import { planDecomposition } from './decomposition/plan-decomposition.js';
import { gradeDiagnosis } from './diagnosis/grade-diagnosis.js';
import { planDiagnosis } from './diagnosis/plan-diagnosis.js';
import { explainEscapes } from './escapes/explain-escapes.js';
import { estimateRun, type RunEstimate } from './estimate.js';
import { faultsToSimulate } from './grading/fault-list.js';
import { gradeProgram } from './grading/grade.js';
import { keepLogicVectors } from './kmap/logic-vectors.js';
import { setLimits } from './limits/set-limits.js';
import { coverageOf } from './output/coverage-file.js';
import { addRules, withTestPoints } from './performances/add-rules.js';
import { chooseTestPoints } from './performances/choose-points.js';
import { gradePerformances } from './performances/grade-performances.js';
import { settleTestPoints } from './performances/settle-points.js';
import { trainRules } from './performances/train-rules.js';
import { explainDeviations } from './polynomial/explain-deviations.js';
import { analysePatterns } from './prbs/analyses.js';
import { buildProgram } from './program/build-program.js';
import { draftOf } from './program/draft.js';
import type { Project } from './project/project.js';
import { gatherReportData } from './report-data/gather.js';
import { fidelityIn } from './screening/detection-table.js';
import { SEARCH } from './screening/fill-table.js';
import { screenCandidates } from './screening/screen.js';
import { orderSteps } from './selection/order-steps.js';
import { selectTests } from './selection/select-tests.js';
import { gradeDeviations } from './sensitivity/grade-deviations.js';
import { surveyRanges } from './sensitivity/survey-ranges.js';
import type { SimulatorOptions } from './simulation/simulator.js';
import type { Fidelity } from './stimuli/stimulus-kind.js';
import type { Workbench } from './workbench.js';

export interface CompileOptions extends SimulatorOptions {
  /** Simulate every fault on every part at every candidate, with no early stop. */
  exhaustive?: boolean;
  /** Told the name of each stage as it begins. */
  onStage?: (stage: string) => void;
  /** Told, before a run that may be long, what it will take. */
  onEstimate?: (estimate: RunEstimate) => void;
}

export interface Compilation {
  project: Project;
  program: Program;
  coverage: Coverage;
  /** What the report draws. A folder that has lost its `report.json` has none. */
  report?: ReportData;
}

/** The pipeline: from a project to a graded test program. */
export async function runPipeline(
  work: Workbench,
  { onStage, onEstimate, ...options }: CompileOptions,
  refusal: TargetRefusal,
): Promise<Compilation> {
  const { project } = work;

  onStage?.('Finding candidate tests');
  await checkGoodCircuit(work);
  const { steps, kmaps } = await keepLogicVectors(work, await listCandidates(work));
  const candidates = feasibleSteps(work, steps, refusal);
  const faults = faultsToSimulate(project, SEARCH);
  const estimate = await estimateRun(work, candidates, faults);
  if (estimate) onEstimate?.(estimate);

  if (faults.length > 0) onStage?.('Simulating faults');
  const table = await screenCandidates(work, candidates, faults);
  const dcDictionary = await chooseTestNodes(work, table);
  const survey = await surveyRanges(work, table, candidates);

  const hasPerformances = project.performances.length > 0;
  if (hasPerformances) onStage?.('Choosing test points');
  const points = await chooseTestPoints(work, candidates);

  onStage?.('Choosing tests');
  const selection = await selectTests(work, table, new Set(points.steps));
  const order = orderSteps(table, selection.tests, project.tester);

  if (hasPerformances) onStage?.('Training decision rules');
  settleTestPoints(work, table, points.steps);
  const sequence = withTestPoints(order, points.steps);
  const ordered = sequence.filter((step) => points.steps.includes(step));
  const training = await trainRules(work, ordered, candidates);

  onStage?.('Setting limits');
  const fidelity = (step: CandidateStep): Fidelity => fidelityIn(table, step);
  const limited = await setLimits(work, selection.tests, fidelity, training.yieldLoss);
  const draft = addRules(draftOf(sequence, limited), training);

  const diagnoses = project.decision.goal === 'diagnose';
  if (diagnoses) onStage?.('Building the dictionary');
  const plan = diagnoses ? await planDiagnosis(work, table, selection.tests, draft) : undefined;
  const cuts = await planDecomposition(work, table, candidates, plan?.draft ?? draft, options);
  const program = buildProgram(cuts?.draft ?? plan?.draft ?? draft, work);

  onStage?.('Grading on fresh parts');
  const decided = await gradePerformances(work, program, points, training);
  const { grades, parts } = await gradeProgram(
    work,
    program,
    table,
    selection.tests,
    decided.wholeProgram,
  );
  const deviations = await gradeDeviations(work, program, table);
  const { diagnosis, locations } =
    (plan && (await gradeDiagnosis(work, program, table, plan))) ?? {};
  const decomposition = cuts && (await gradeDecomposition(work, program, table, cuts));
  const patterns = await analysePatterns(work, table, order);

  onStage?.('Preparing the report');
  const escapes =
    parts && (await explainEscapes(work, program, parts, selection.tests, candidates));
  const report = await gatherReportData(
    work,
    program,
    table,
    [...candidates, ...survey.added],
    parts,
  );

  const largeSignalSteps = draft.steps
    .map(({ step }) => step)
    .filter((step) => fidelity(step) === 'timed');
  const coverage = coverageOf(work, program, {
    candidates,
    selection,
    grades,
    escapes,
    survey,
    deviations,
    diagnosis,
    dc: { dcDictionary, kmaps, decomposition },
    patterns,
    performances: decided.results,
    largeSignalSteps,
  });
  const explained = explainDeviations(coverage, program, project, locations);
  return { project, program, coverage: explained, report };
}
