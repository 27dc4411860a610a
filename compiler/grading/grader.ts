import type { Program, Step } from '../../schemas/program.js';
import type { Sample } from '../bench/bench.js';
import type { ProgramTrial } from '../bench/program-run.js';
import { StepForecaster } from '../forecast/step-forecaster.js';
import { goodSample } from '../performances/good-parts.js';
import type { Workbench } from '../workbench.js';
import {
  decidingSteps,
  type Judged,
  judgeParts,
  PASSED,
  REJECTED,
  UNDECIDED,
} from './judge-parts.js';
import type { ReadingTally } from './reading-tally.js';

/** The parts that every figure comes from. They set no limit and chose no test. */
export const GRADING = 'grading';

/** Tries fresh parts on the program under grading, and tallies what they read. */
export class Grader {
  readonly steps: Step[];
  /** Each step with the tests that need no other step. */
  readonly stepsAlone: Step[];
  private readonly forecaster?: StepForecaster;

  constructor(
    private readonly work: Workbench,
    private readonly program: Program,
    private readonly tally: ReadingTally,
  ) {
    this.steps = decidingSteps(program);
    this.stepsAlone = this.steps
      .map((step) => ({ ...step, tests: step.tests.filter(({ performance }) => !performance) }))
      .filter(({ tests }) => tests.length > 0);
    if (!work.effort.exhaustive) this.forecaster = new StepForecaster(work.bench);
  }

  sample(first: number, count: number): Promise<Sample> {
    return goodSample(this.work.bench, GRADING, first, count, 'all');
  }

  /**
   * As the whole program would judge them. Where parts are dear, one that a step rejects takes no
   * further step, as on a tester, so its excursion is that of the steps so far.
   */
  async judgeToFirstFail(trial: Omit<ProgramTrial, 'steps'>): Promise<Judged[]> {
    const { cheap, exhaustive } = this.work.effort;
    const needsAllSteps = this.steps.some(({ tests }) => tests.some((test) => test.performance));
    if (cheap || exhaustive || needsAllSteps)
      return this.judge({ ...trial, steps: this.steps }, true);

    const [first, ...later] = this.stepsAlone;
    const judged = await this.judge({ ...trial, steps: [first] }, true);
    for (const step of later) {
      const only = (fault: number, part: number): boolean =>
        judged[fault].outcomes[part] !== REJECTED;
      const more = await this.judge(
        { ...trial, steps: [step], sample: { ...trial.sample, only } },
        true,
      );
      judged.forEach((soFar, fault) => addStep(soFar, more[fault]));
    }
    return judged;
  }

  /** With `exactFirstParts`, the first round's parts are not forecast, and can be held against twins. */
  judge(trial: ProgramTrial, exactFirstParts: boolean): Promise<Judged[]> {
    const { work, program, tally, forecaster } = this;
    const firstParts = exactFirstParts ? work.effort.firstFaultyParts : 0;
    return judgeParts(work.bench, program, trial, {
      tally,
      run: forecaster && ((visit) => forecaster.run(trial, firstParts, visit)),
    });
  }
}

function addStep(soFar: Judged, step: Judged): void {
  step.outcomes.forEach((outcome, part) => {
    if (soFar.outcomes[part] === REJECTED) return;
    if (outcome !== PASSED) soFar.outcomes[part] = outcome;
    soFar.excursions[part] = Math.max(soFar.excursions[part], step.excursions[part]);
  });
  soFar.failure = soFar.outcomes.includes(UNDECIDED) ? (soFar.failure ?? step.failure) : undefined;
}
