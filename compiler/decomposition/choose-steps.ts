import { phasorOf, runCheck } from '../../runtime/evaluator/current-check.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { Subnetwork, Upset } from '../../schemas/decomposition.js';
import { type CandidateStep, secondsOf } from '../candidates/candidate.js';
import { sampleReadings } from '../diagnosis/readings.js';
import type { Fault } from '../project/project.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { fidelityFor } from '../screening/stability.js';
import { solveCover } from '../selection/solve-cover.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import type { PlacedCheck } from './current-checks.js';
import type { CutEquations } from './cut-equations.js';
import { ownersOf } from './fault-owners.js';

/** A step that reads the accessible nodes, with its check at each cut. */
export interface CheckedStep {
  step: CandidateStep;
  nominal: CutEquations;
  checks: PlacedCheck[];
}

/** An imbalance of this many windows shows in nearly every part with the fault. */
const AMPLE = 2;
const NEAR_BEST = 0.8;

/** For one fault, what the check at each cut finds. */
type Findings = ReturnType<typeof runCheck>[];

/** The cheapest steps at which each fault upsets a cut, and each subnetwork's symptoms in them. */
export async function chooseSteps(
  work: Workbench,
  offered: readonly CheckedStep[],
  table: DetectionTable,
): Promise<{ chosen: CheckedStep[]; subnetworks: Subnetwork[] }> {
  const { faults } = table;
  const findings = await Promise.all(offered.map((each) => checkFaults(work, each, table)));
  const worst = findings.map((byFault) =>
    byFault.map((byCut) => Math.max(...byCut.map(({ imbalance }) => imbalance || 0))),
  );
  const needed = faults.map((_, f) =>
    Math.max(1, Math.min(AMPLE, NEAR_BEST * Math.max(...worst.map((byFault) => byFault[f])))),
  );
  const { tests } = await solveCover({
    stepCosts: offered.map(({ step }) =>
      secondsOf(step.setting, step.tests.length, work.project.tester),
    ),
    weights: faults.map(({ weight }) => weight),
    tests: worst.map((byFault, step) => {
      const covers = [...faults.keys()].filter((f) => byFault[f] > needed[f]);
      return { step, cost: 1e-9, covers, margins: covers.map((f) => byFault[f]) };
    }),
  });
  // With no fault to go by, every step may be the one that shows a real one.
  const picks = tests.length > 0 ? tests : [...offered.keys()];
  const upsets = faults.map((_, fault) =>
    offered[0].checks.map(
      (_, cut) => Math.max(...picks.map((step) => findings[step][fault][cut].upset)) as Upset,
    ),
  );
  return {
    chosen: picks.map((step) => offered[step]),
    subnetworks: symptomsOf(work, faults, upsets),
  };
}

/** On the nominal part. A fault that cannot be simulated upsets nothing. */
async function checkFaults(
  work: Workbench,
  { step, checks }: CheckedStep,
  table: DetectionTable,
): Promise<Findings[]> {
  const readings = await sampleReadings(work, {
    tests: step.tests,
    circuits: table.faults.map(({ edits }) => edits),
    fidelities: () => table.poles.map(fidelityFor),
    sample: work.bench.exactly(),
  });
  const byCut = step.plan.observe.map((signal) =>
    readings.filter((_, t) => step.tests[t].signal === signal),
  );
  return table.faults.map((_, fault) => {
    const voltages = byCut.map((columns) => phasorOf(columns.map((column) => column[fault])));
    return checks.map((check) =>
      runCheck(
        check,
        check.reads.map((cut) => voltages[cut]),
      ),
    );
  });
}

function symptomsOf(
  { project }: Workbench,
  faults: readonly Fault[],
  upsets: Upset[][],
): Subnetwork[] {
  const { cuts, subnetworks } = project.decomposition!;
  const owners = ownersOf(project, faults);
  const weightOf = (some: number[]): number => sumOf(some.map((fault) => faults[fault].weight));
  return subnetworks.map(({ name }, subnetwork) => {
    const shown = [...faults.keys()].filter(
      (f) => owners[f] === subnetwork && faults[f].weight > 0 && upsets[f].some(Boolean),
    );
    const symptoms = [...new Set(shown.map((f) => upsets[f].join()))].map((symptom) => {
      const alike = shown.filter((f) => upsets[f].join() === symptom);
      return {
        upsets: upsets[alike[0]],
        share: roundToDigits(weightOf(alike) / weightOf(shown), 3),
      };
    });
    const own = [...cuts.keys()].filter((cut) => cuts[cut].subnetworks.includes(subnetwork));
    return { name, cuts: own, symptoms };
  });
}
