import { createEvaluator, MISSING } from '../../runtime/evaluator/evaluator.js';
import { warning } from '../../runtime/problems.js';
import { formatPercent, roundToDigits } from '../../runtime/text/format.js';
import type { DiagnosisResult } from '../../schemas/coverage.js';
import type { Deviation } from '../../schemas/dictionary.js';
import type { Program, Step } from '../../schemas/program.js';
import { runSteps } from '../bench/program-run.js';
import { GRADING } from '../grading/grader.js';
import { groupBy } from '../lists.js';
import type { Locations } from '../polynomial/explain-deviations.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { sumOf } from '../statistics/summary.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { HIT, hitRateOf, MISSED } from './hit-rate.js';
import type { DiagnosisPlan } from './plan-diagnosis.js';

/** Fresh parts for each fault, and for all faults together. */
const PARTS = { cheap: { most: 200, all: 2e4 }, costly: { most: 16, all: 500 } };
const FEWEST_PARTS = 4;
const LEAST_HIT_RATE = 0.95;

/** What became of one fault's fresh parts. */
interface Tally {
  /** For each part: 0 where it did not fail, else `MISSED` or `HIT`. */
  outcomes: Uint8Array;
  unmodelled: number;
  /** The sum, over the failed parts, of the number of faults that were named first. */
  named: number;
  /** For each failed part, where its sweeps locate a deviation. */
  locations: Deviation[][];
}

/** How often the shipped evaluator names the right group, on fresh parts that it rejects. */
export async function gradeDiagnosis(
  work: Workbench,
  program: Program,
  table: DetectionTable,
  plan: DiagnosisPlan,
): Promise<{ diagnosis: DiagnosisResult; locations: Locations }> {
  const { groups } = program.dictionary!;
  const tallies = await diagnoseFreshParts(work, program, table, plan);
  const weighted = (count: (tally: Tally) => number): number =>
    sumOf(tallies.map((tally, fault) => table.faults[fault].weight * count(tally)));
  const failedOf = ({ outcomes }: Tally): number => outcomes.filter(Boolean).length;
  const failed = weighted(failedOf);
  const hitRate = hitRateOf(
    tallies,
    table.faults.map(({ weight }) => weight),
  );
  if (failed > 0 && hitRate.high < LEAST_HIT_RATE) {
    const message = `the diagnosis names the right group for only ${formatPercent(hitRate.value, 1)} of failed parts`;
    work.warn(
      warning(
        'diagnosis-unsure',
        message,
        undefined,
        'Observe more signals, or set diagnoseBy: part.',
      ),
    );
  }

  const cost = roundToDigits(
    sumOf(program.steps.map((step) => (step.diagnostic ? step.seconds : 0))),
    9,
  );
  const listed = new Set(groups.flatMap(({ faults }) => faults));
  const matched = failed - weighted(({ unmodelled }) => unmodelled);
  const diagnosis = {
    by: work.project.decision.diagnoseBy,
    hitRate,
    rejectedParts: sumOf(tallies.map(failedOf)),
    unmodelled: failed > 0 ? roundToDigits(1 - matched / failed, 4) : 0,
    groupSizes: groups.map(({ faults }) => faults.length).filter((size) => size > 0),
    meanGroupSize: matched > 0 ? roundToDigits(weighted(({ named }) => named) / matched, 4) : 0,
    withoutSignature: table.faults.map(({ id }) => id).filter((id) => !listed.has(id)),
    selection: {
      cost,
      lowerBound: Math.max(0, roundToDigits(cost - plan.gap, 9)),
      optimal: plan.optimal,
      candidates: plan.candidates,
    },
  };
  const locations = new Map(
    table.faults.map(({ id }, f) => [id, tallies[f].locations.filter(Boolean)]),
  );
  return { diagnosis, locations };
}

async function diagnoseFreshParts(
  { bench, effort }: Workbench,
  program: Program,
  { faults }: DetectionTable,
  { fidelities }: DiagnosisPlan,
): Promise<Tally[]> {
  const { most, all } = effort.cheap ? PARTS.cheap : PARTS.costly;
  const parts = Math.max(FEWEST_PARTS, Math.min(most, Math.floor(all / faults.length)));
  const sample = bench.sample(GRADING, 0, parts, 'all');
  const evaluator = createEvaluator(program);
  const tallies = faults.map((): Tally => ({
    outcomes: new Uint8Array(parts),
    unmodelled: 0,
    named: 0,
    locations: [],
  }));

  const fidelityOf = (fault: number, step: Step): Fidelity | undefined =>
    fidelities.has(step.id) ? fidelities.get(step.id)![fault + 1] : 'timed';
  const alike = groupBy(faults.keys(), (fault) =>
    program.steps.map((step) => fidelityOf(fault, step)).join(),
  );
  const campaigns = [...alike.values()].map((members) => {
    const edits = members.map((fault) => faults[fault].edits);
    const fidelity = (step: Step): Fidelity => fidelityOf(members[0], step) ?? 'steady';
    // A step whose transient failed on the nominal part is not tried again, and gives no readings.
    const isRead = program.steps.flatMap((step) =>
      step.tests.map(() => fidelityOf(members[0], step)),
    );
    return runSteps(
      bench,
      { steps: program.steps, fidelity, faults: edits, sample },
      (member, part, tested) => {
        const values = tested.values.map((value, t) => (isRead[t] ? value : MISSING));
        const { verdict, diagnosis, deviations } = evaluator.resultOf('', values);
        if (verdict !== 'fail') return;
        const tally = tallies[members[member]];
        const named = diagnosis[0]?.faults ?? [];
        tally.outcomes[part] = named.includes(faults[members[member]].id) ? HIT : MISSED;
        tally.unmodelled += diagnosis.length === 0 ? 1 : 0;
        tally.named += named.length;
        if (deviations) tally.locations[part] = deviations;
      },
    );
  });
  await Promise.all(campaigns);
  return tallies;
}
