import type { Coverage } from '../schemas/coverage.js';
import type { DcFindings } from '../schemas/dc-methods.js';
import type { Program } from '../schemas/program.js';
import type { ReportData } from '../schemas/report.js';
import type { CandidateStep } from './candidates/candidate.js';
import { feasibleSteps, type TargetRefusal } from './candidates/feasible.js';
import { checkGoodCircuit } from './candidates/good-circuit.js';
import { listCandidates } from './candidates/list-candidates.js';
import { chooseTestNodes } from './dc-dictionary/choose-test-nodes.js';
import { gradeDecomposition } from './decomposition/grade-decomposition.js';
import {
  planDecomposition,
  type PlannedDecomposition,
} from './decomposition/plan-decomposition.js';
import { gradeDiagnosis } from './diagnosis/grade-diagnosis.js';
import { type DiagnosisPlan, planDiagnosis } from './diagnosis/plan-diagnosis.js';
import { explainEscapes } from './escapes/explain-escapes.js';
import { estimateRun, type RunEstimate } from './estimate.js';
import { faultsToSimulate } from './grading/fault-list.js';
import { type GradedParts, gradeProgram } from './grading/grade.js';
import { keepLogicVectors } from './kmap/logic-vectors.js';
import { setLimits } from './limits/set-limits.js';
import { coverageOf, type Findings } from './output/coverage-file.js';
import { addRules, withTestPoints } from './performances/add-rules.js';
import { chooseTestPoints, type TestPoints } from './performances/choose-points.js';
import { gradePerformances } from './performances/grade-performances.js';
import { settleTestPoints } from './performances/settle-points.js';
import { type Training, trainRules } from './performances/train-rules.js';
import { explainDeviations, type Locations } from './polynomial/explain-deviations.js';
import { analysePatterns } from './prbs/analyses.js';
import { buildProgram } from './program/build-program.js';
import { type Draft, draftOf } from './program/draft.js';
import type { Project } from './project/project.js';
import { gatherReportData } from './report-data/gather.js';
import { type DetectionTable, fidelityIn } from './screening/detection-table.js';
import { SEARCH } from './screening/fill-table.js';
import { screenCandidates } from './screening/screen.js';
import { orderSteps } from './selection/order-steps.js';
import { type Selection, selectTests } from './selection/select-tests.js';
import { gradeDeviations } from './sensitivity/grade-deviations.js';
import { type RangeSurvey, surveyRanges } from './sensitivity/survey-ranges.js';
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
  options: CompileOptions,
  refusal: TargetRefusal,
): Promise<Compilation> {
  const search = await searchCandidates(work, refusal, options);
  const choice = await chooseTests(work, search, options);
  const draft = await draftProgram(work, search, choice, options);
  const built = await completeProgram(work, search, choice, draft, options);
  const graded = await gradeOnFreshParts(work, search, choice, built, options);
  return describeResults(work, { ...search, ...choice, ...built, ...graded, draft }, options);
}

/** The tests that the spec allows, and how well each shows each fault. */
interface Search extends Pick<DcFindings, 'dcDictionary' | 'kmaps'> {
  candidates: CandidateStep[];
  table: DetectionTable;
  survey: RangeSurvey;
}

async function searchCandidates(
  work: Workbench,
  refusal: TargetRefusal,
  { onStage, onEstimate }: CompileOptions,
): Promise<Search> {
  onStage?.('Finding candidate tests');
  await checkGoodCircuit(work);
  const { steps, kmaps } = await keepLogicVectors(work, await listCandidates(work));
  const candidates = feasibleSteps(work, steps, refusal);
  const faults = faultsToSimulate(work.project, SEARCH);
  const estimate = await estimateRun(work, candidates, faults);
  if (estimate) onEstimate?.(estimate);

  if (faults.length > 0) onStage?.('Simulating faults');
  const table = await screenCandidates(work, candidates, faults);
  const dcDictionary = await chooseTestNodes(work, table);
  const survey = await surveyRanges(work, table, candidates);
  return { candidates, kmaps, table, dcDictionary, survey };
}

/** The go/no-go tests: the cheapest for the faults, and a rule for each datasheet limit. */
interface Choice {
  selection: Selection;
  points: TestPoints;
  training: Training;
  /** The steps of the selection in the order in which they run, and the same with the test points. */
  order: CandidateStep[];
  sequence: CandidateStep[];
}

async function chooseTests(
  work: Workbench,
  { candidates, table }: Search,
  { onStage }: CompileOptions,
): Promise<Choice> {
  const hasPerformances = work.project.performances.length > 0;
  if (hasPerformances) onStage?.('Choosing test points');
  const points = await chooseTestPoints(work, candidates);

  onStage?.('Choosing tests');
  const selection = await selectTests(work, table, new Set(points.steps));
  const order = orderSteps(table, selection.tests, work.project.tester);

  if (hasPerformances) onStage?.('Training decision rules');
  settleTestPoints(work, table, points.steps);
  const sequence = withTestPoints(order, points.steps);
  const ordered = sequence.filter((step) => points.steps.includes(step));
  const training = await trainRules(work, ordered, candidates);
  return { selection, points, training, order, sequence };
}

/** The go/no-go steps, with their limits. */
async function draftProgram(
  work: Workbench,
  { table }: Search,
  { selection, training, sequence }: Choice,
  { onStage }: CompileOptions,
): Promise<Draft> {
  onStage?.('Setting limits');
  const fidelity = (step: CandidateStep): Fidelity => fidelityIn(table, step);
  const limited = await setLimits(work, selection.tests, fidelity, training.yieldLoss);
  return addRules(draftOf(sequence, limited), training);
}

/** The sealed program, with whatever steps the spec wants a failing part to take besides. */
interface Built {
  program: Program;
  plan?: DiagnosisPlan;
  cuts?: PlannedDecomposition;
}

async function completeProgram(
  work: Workbench,
  { candidates, table }: Search,
  { selection }: Choice,
  draft: Draft,
  options: CompileOptions,
): Promise<Built> {
  const diagnoses = work.project.decision.goal === 'diagnose';
  if (diagnoses) options.onStage?.('Building the dictionary');
  const plan = diagnoses ? await planDiagnosis(work, table, selection.tests, draft) : undefined;
  const cuts = await planDecomposition(work, table, candidates, plan?.draft ?? draft, options);
  return { program: buildProgram(cuts?.draft ?? plan?.draft ?? draft, work), plan, cuts };
}

/** How good the program is, on parts that chose no test and set no limit. */
interface Graded
  extends
    Pick<Findings, 'grades' | 'deviations' | 'diagnosis' | 'patterns' | 'performances'>,
    Pick<DcFindings, 'decomposition'> {
  parts?: GradedParts;
  locations?: Locations;
}

async function gradeOnFreshParts(
  work: Workbench,
  { table }: Search,
  { selection: { tests }, points, training, order }: Choice,
  { program, plan, cuts }: Built,
  { onStage }: CompileOptions,
): Promise<Graded> {
  onStage?.('Grading on fresh parts');
  const decided = await gradePerformances(work, program, points, training);
  return {
    performances: decided.results,
    ...(await gradeProgram(work, program, table, tests, decided.wholeProgram)),
    deviations: await gradeDeviations(work, program, table),
    ...(plan && (await gradeDiagnosis(work, program, table, plan))),
    decomposition: cuts && (await gradeDecomposition(work, program, table, cuts)),
    patterns: await analysePatterns(work, table, order),
  };
}

/** Explains the faults that escape, and gathers `coverage.json` and the report's data. */
async function describeResults(
  work: Workbench,
  found: Search & Choice & Built & Graded & { draft: Draft },
  { onStage }: CompileOptions,
): Promise<Compilation> {
  onStage?.('Preparing the report');
  const { project } = work;
  const { candidates, table, survey, selection, draft, program, parts } = found;
  const escapes =
    parts && (await explainEscapes(work, program, parts, selection.tests, candidates));
  const tried = [...candidates, ...survey.added];
  const report = await gatherReportData(work, program, table, tried, parts);

  const { dcDictionary, kmaps, decomposition } = found;
  const dc = { dcDictionary, kmaps, decomposition };
  const largeSignalSteps = draft.steps
    .map(({ step }) => step)
    .filter((step) => fidelityIn(table, step) === 'timed');
  const figures = coverageOf(work, program, { ...found, escapes, dc, largeSignalSteps });
  const coverage = explainDeviations(figures, program, project, found.locations);
  return { project, program, coverage, report };
}
