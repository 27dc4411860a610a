import { roundToDigits } from '../../runtime/text/format.js';
import { type CandidateStep, type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { measurement } from '../measurements/measurements.js';
import { planLocation } from '../polynomial/plan-location.js';
import type { Draft, DraftStep, DraftTest } from '../program/draft.js';
import type { Fault } from '../project/project.js';
import type { DetectionTable } from '../screening/detection-table.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { buildDictionary } from './build-dictionary.js';
import { type Case, type Choice, chooseClues } from './choose-clues.js';
import type { Clue } from './clues.js';
import { Evidence } from './evidence.js';

export interface DiagnosisPlan extends Pick<Choice, 'gap' | 'optimal'> {
  /** The go/no-go steps, then the diagnostic ones, and the dictionary. */
  draft: Draft;
  /** How many clues there were to choose from. */
  candidates: number;
  /** By step id, how the good circuit and then each of the table's faults must be simulated. */
  fidelities: Map<string, readonly (Fidelity | undefined)[]>;
}

/** Adds to a go/no-go program the cheapest steps that tell its rejects' faults apart. */
export async function planDiagnosis(
  work: Workbench,
  table: DetectionTable,
  deciding: readonly CandidateTest[],
  draft: Draft,
): Promise<DiagnosisPlan> {
  const evidence = await Evidence.gather(work, table, deciding);
  const subject: Case = { work, table, deciding, evidence, faults: faultsByCircuit(work, table) };
  const { extra, groups, gap, optimal } = await chooseClues(subject);
  const clues = [...[...evidence.scatters.keys()].filter((clue) => clue.deciding), ...extra];
  const dictionary = await buildDictionary(subject, clues, groups);

  // A further reading at a go/no-go setting gets a step of its own, so that good parts skip it.
  const taken = new Set(draft.steps.map(({ step }) => step.id));
  const idOf = ({ id }: CandidateStep): string => (taken.has(id) ? `${id}_again` : id);
  const steps = stepsOf(extra.map(({ test }) => test));
  const diagnostic = steps.map((step): DraftStep => {
    const tests = extra
      .filter(({ test }) => test.step === step)
      .map((clue) => draftTest(clue, idOf(step), evidence));
    return { step: { ...step, id: idOf(step) }, diagnostic: true, tests };
  });
  return planLocation(work, table, {
    draft: { ...draft, steps: [...draft.steps, ...diagnostic], dictionary },
    gap,
    optimal,
    candidates: evidence.scatters.size,
    fidelities: new Map([
      ...stepsOf(deciding).map((step) => [step.id, evidence.fidelities(step)] as const),
      ...steps.map((step) => [idOf(step), evidence.fidelities(step)] as const),
    ]),
  });
}

/** The spec's faults that give the good circuit, which are none, and then each of the table's. */
export function faultsByCircuit({ project }: Workbench, table: DetectionTable): Fault[][] {
  const alike = new Map(table.faults.map(({ id }): [string, Fault[]] => [id, []]));
  for (const fault of project.faults) {
    if (fault.excluded === undefined) alike.get(fault.sameAs ?? fault.id)?.push(fault);
  }
  return [[], ...alike.values()];
}

/** It has no limits: its value is only compared with the signatures. */
function draftTest(clue: Clue, step: string, evidence: Evidence): DraftTest {
  const { name, signal, measure, feature } = clue.test;
  const [{ mean, sigma }] = evidence.scatters.get(clue)!;
  const { formula } = clue;
  return {
    name,
    signal,
    measure,
    low: null,
    high: null,
    unit: feature.unit,
    bin: clue.test.step.plan.bin ?? measurement(measure).bin,
    wrap: feature.wrap,
    expected: Number.isNaN(mean)
      ? undefined
      : { mean: roundToDigits(mean, 9), sigma: roundToDigits(sigma, 4) },
    formula:
      formula?.kind === 'dot'
        ? { ...formula, terms: formula.terms.map((term) => ({ ...term, step })) }
        : formula,
  };
}
