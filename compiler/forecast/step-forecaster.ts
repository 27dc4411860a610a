import type { Step } from '../../schemas/program.js';
import type { Bench } from '../bench/bench.js';
import { inputsOf, type PartVisitor, type ProgramTrial, runSteps } from '../bench/program-run.js';
import type { Edit } from '../circuit/edit.js';
import { bandOfTest } from '../grading/excursions.js';
import { Calibration, type Meter } from './calibration.js';
import { doubtsOfVerdicts } from './doubts.js';
import { readTone, strainedIfForecast, type Tone } from './read-tone.js';

/**
 * Runs a program's steps, with a tone's transient only on the parts whose verdict needs it. It
 * keeps what it learns of each fault for that fault's further parts.
 */
export class StepForecaster {
  private readonly calibrations = new Map<Edit[], Map<string, Calibration>>();

  constructor(private readonly bench: Bench) {}

  /** As `runSteps`. Each circuit's `firstParts` parts get their transients in any case. */
  async run(trial: ProgramTrial, firstParts: number, visit: PartVisitor): Promise<void> {
    const { steps, sample } = trial;
    const inFormulas = steps.flatMap((step) =>
      step.tests
        .filter(({ formula }) => formula)
        .flatMap((test) => [step.id, ...inputsOf(step, test).map((input) => input.step)]),
    );
    const tones = steps.filter(
      (step) =>
        trial.fidelity(step) === 'timed' &&
        step.stimulus.kind === 'sine' &&
        !inFormulas.includes(step.id),
    );
    const strained = tones.length > 0 ? strainedIfForecast(this.bench) : undefined;
    if (!strained) return runSteps(this.bench, trial, visit);
    const readings = await Promise.all(
      tones.map((step) => readTone(this.toneOf(step, trial.faults, firstParts), sample, strained)),
    );

    const others = steps.filter((step) => !tones.includes(step));
    const values = new Float64Array(steps.flatMap(({ tests }) => tests).length);
    await runSteps(this.bench, { ...trial, steps: others }, (fault, part, tested) => {
      let { failure } = tested;
      let [at, otherAt] = [0, 0];
      for (const step of steps) {
        const tone = readings[tones.indexOf(step)]?.[fault][part];
        const { length } = step.tests;
        values.set(tone?.values ?? tested.values.subarray(otherAt, (otherAt += length)), at);
        failure ??= tone?.failure;
        at += length;
      }
      visit(fault, part, { ...tested, values, failure });
    });
  }

  private toneOf(step: Step, faults: Edit[][], firstParts: number): Tone {
    const bands = step.tests.map(bandOfTest);
    const meters = bands.map(({ wrap, reach }) => ({ wrap, scale: reach[0] }));
    return {
      calibrations: faults.map((edits) => this.calibrationOf(edits, step, meters)),
      doubts: doubtsOfVerdicts(bands),
      firstParts,
      simulate: (fidelity, sample, take) =>
        runSteps(this.bench, { steps: [step], fidelity: () => fidelity, faults, sample }, take),
    };
  }

  private calibrationOf(edits: Edit[], { tests }: Step, meters: Meter[]): Calibration {
    const byTests = this.calibrations.get(edits) ?? new Map<string, Calibration>();
    const key = tests.map(({ number }) => number).join();
    const calibration = byTests.get(key) ?? new Calibration(meters);
    this.calibrations.set(edits, byTests.set(key, calibration));
    return calibration;
  }
}
