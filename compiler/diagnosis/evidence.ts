import { type CandidateStep, type CandidateTest, stepsOf } from '../candidates/candidate.js';
import type { Edit } from '../circuit/edit.js';
import { sweptTransients } from '../effort.js';
import { evenly } from '../lists.js';
import { lowerTest } from '../program/draft.js';
import { confirmStep } from '../screening/confirm.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { SEARCH } from '../screening/fill-table.js';
import { isUnstable } from '../screening/stability.js';
import type { Workbench } from '../workbench.js';
import { captureClues } from './capture-clues.js';
import { type Clue, resolutionOf, withLeastSigma } from './clues.js';
import { faithfulFidelities } from './faithful.js';
import { type Fidelities, sampleReadings, type Scatter, scatterOf } from './readings.js';

/** Readings on the linear engine, and simulations on another, that the search may take. */
const BUDGET = {
  cheap: { runs: 8e6, fewestParts: 12, mostParts: 64, fewestSteps: 16 },
  costly: { runs: 2e4, fewestParts: 10, mostParts: 24, fewestSteps: 6 },
};
/** Parts for each fault whose step turns out to need a transient on a SPICE engine. */
const COSTLY_TRANSIENTS = 5;
/** Small-signal runs that cost as much as a transient. */
const RUNS_PER_TRANSIENT = 10;
/** Steps with whole captures that are tried besides the program's own. */
const MORE_CAPTURE_STEPS = 3;

/** What each clue reads in each circuit: first the good one, and then the table's faults. */
export class Evidence {
  readonly circuits: Edit[][];
  readonly scatters = new Map<Clue, Scatter[]>();
  private readonly confirmed = new Map<CandidateStep, ReturnType<Fidelities>>();
  private parts = 0;

  private constructor(
    private readonly work: Workbench,
    private readonly table: DetectionTable,
  ) {
    this.circuits = [[], ...table.faults.map(({ edits }) => edits)];
  }

  static async gather(
    work: Workbench,
    table: DetectionTable,
    deciding: readonly CandidateTest[],
  ): Promise<Evidence> {
    const evidence = new Evidence(work, table);
    const own = stepsOf(deciding);
    const others = stepsOf([...table.columns.keys()]).filter((step) => !own.includes(step));
    const clues: Clue[] = [];
    for (const step of [...own, ...evidence.affordable(others)])
      clues.push(...(await evidence.cluesOf(step, deciding)));
    await evidence.measure(clues, evidence.fidelities, evidence.parts);
    for (const step of own) await evidence.confirm(step);
    return evidence;
  }

  /** Until a step is confirmed the shortcut is taken, and an unstable circuit has none. */
  readonly fidelities: Fidelities = (step) => {
    const ifUnstable = this.table.confirmed.has(step) ? 'timed' : undefined;
    const faults = this.table.poles.map((pole) => (isUnstable(pole) ? ifUnstable : 'steady'));
    return this.confirmed.get(step) ?? ['steady', ...faults];
  };

  isConfirmed(step: CandidateStep): boolean {
    return this.confirmed.has(step);
  }

  /** Holds a step against the real stimulus, and measures again where that reads differently. */
  async confirm(step: CandidateStep): Promise<void> {
    const { work, table } = this;
    const before = this.fidelities(step);
    if (!table.confirmed.has(step)) await confirmStep(work, table, step);
    const own = new Map([...this.scatters].filter(([{ test }]) => test.step === step));
    const fidelities = await faithfulFidelities(work, table, step, own, this.circuits);
    this.confirmed.set(step, fidelities);
    for (const scatters of own.values()) {
      fidelities.forEach((fidelity, i) => fidelity ?? (scatters[i] = { mean: NaN, sigma: NaN }));
    }
    const unseen = fidelities.map((fidelity, i) => (fidelity === before[i] ? undefined : fidelity));
    await this.measure(
      [...own.keys()],
      () => unseen,
      work.effort.cheap ? this.parts : COSTLY_TRANSIENTS,
    );
  }

  /** The steps that the budget allows, evenly taken, and with that the number of parts. */
  private affordable(steps: CandidateStep[]): CandidateStep[] {
    const { cheap } = this.work.effort;
    const { runs, fewestParts, mostParts, fewestSteps } = cheap ? BUDGET.cheap : BUDGET.costly;
    const hasCapture = (step: CandidateStep): boolean =>
      step.tests.some(({ feature }) => feature.width > 1);
    const plain = steps.filter((step) => !hasCapture(step));
    const costliest = plain.reduce(
      (most, { setting }) => Math.max(most, RUNS_PER_TRANSIENT * sweptTransients(setting)),
      1,
    );
    const runsPerStep = this.circuits.length * (cheap ? (plain[0]?.tests.length ?? 1) : costliest);
    const kept = evenly(
      plain,
      Math.max(fewestSteps, Math.floor(runs / (runsPerStep * fewestParts))),
    );
    this.parts = Math.max(
      fewestParts,
      Math.min(mostParts, Math.floor(runs / (runsPerStep * kept.length))),
    );
    return [...kept, ...evenly(steps.filter(hasCapture), MORE_CAPTURE_STEPS)];
  }

  private async cluesOf(step: CandidateStep, deciding: readonly CandidateTest[]): Promise<Clue[]> {
    const { work, table } = this;
    const tests = step.tests.filter((test) => table.columns.has(test));
    const scalars = tests.flatMap((test): Clue[] => {
      const column = table.columns.get(test)!;
      const { formula } = lowerTest({ test, ...column });
      if (formula && formula.kind !== 'dot') return [];
      return [
        { test, formula, deciding: deciding.includes(test), resolution: resolutionOf(column) },
      ];
    });
    if (scalars.length === tests.length) return scalars;
    return [...scalars, ...(await captureClues(work, table, step, this.circuits, this.fidelities))];
  }

  /** A circuit that is not simulated keeps the scatter that it has. */
  private async measure(clues: Clue[], fidelities: Fidelities, parts: number): Promise<void> {
    const { work, circuits } = this;
    const sample = work.bench.sample(SEARCH, 0, parts, 'all');
    const readings = await sampleReadings(work, {
      tests: clues.map(({ test }) => test),
      circuits,
      fidelities,
      sample,
    });
    clues.forEach((clue, t) => {
      const [earlier, simulated] = [this.scatters.get(clue), fidelities(clue.test.step)];
      const scatters = circuits.map((_, circuit) => {
        if (earlier && !simulated[circuit]) return earlier[circuit];
        const own = readings[t].subarray(circuit * parts, (circuit + 1) * parts);
        return withLeastSigma(scatterOf(own, clue.test.feature.wrap), clue, work);
      });
      this.scatters.set(clue, scatters);
    });
  }
}
