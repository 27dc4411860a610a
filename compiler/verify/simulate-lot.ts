import type { PartReadings } from '../../schemas/lot.js';
import type { Step } from '../../schemas/program.js';
import { Bench } from '../bench/bench.js';
import { runSteps } from '../bench/program-run.js';
import type { Compilation } from '../compile.js';
import { findFault } from '../faults/find-fault.js';
import { openSimulator } from '../simulation/open-simulator.js';
import type { SimulatorOptions } from '../simulation/simulator.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { loggedReadings, realStimulus } from './virtual-parts.js';

export interface LotOptions extends SimulatorOptions {
  parts: number;
  /** The id of a fault that every part has, or of several. By default the parts are good. */
  fault?: string | readonly string[];
  /** By default the spec's. No seed gives the parts that the compile used. */
  seed?: number;
}

/** Samples that are held at once, so that a lot of any size streams. */
const SAMPLES_AT_ONCE = 200_000;

/** A virtual lot: fresh parts with their tolerances, as a noisy tester would read them. */
export async function* simulateLot(
  { project, program, coverage }: Compilation,
  options: LotOptions,
): AsyncGenerator<PartReadings> {
  const faults = [...new Set([options.fault ?? []].flat().map((id) => findFault(project, id)))];
  const ids = faults.map(({ id }) => id);
  const real = realStimulus(
    coverage.faults.some(({ id, unstable }) => unstable && ids.includes(id)),
  );
  // For good parts, the compile has shown where the small-signal result is as good as a transient.
  const fidelity = (step: Step): Fidelity =>
    faults.length > 0 || coverage.largeSignalSteps.includes(step.id) ? real(step) : 'steady';
  // Lots that are joined must not share ids, or their parts would count as retests.
  const prefix = [...ids, options.seed].map((tag) => (tag === undefined ? '' : `${tag}/`)).join('');
  const { steps } = program;
  const samples = steps.reduce((sum, { capture }) => sum + (capture?.count ?? 8), 0);
  const atOnce = Math.ceil(SAMPLES_AT_ONCE / samples);

  const simulator = await openSimulator(project.circuit, project.variation.knobs, options);
  try {
    const bench = new Bench(project, simulator);
    for (let first = 0; first < options.parts; first += atOnce) {
      const sample = bench.sample(
        'lot',
        first,
        Math.min(atOnce, options.parts - first),
        'all',
        options.seed,
      );
      const parts: PartReadings[] = [];
      await runSteps(
        bench,
        { steps, fidelity, faults: [faults.flatMap(({ edits }) => edits)], sample },
        (_fault, part, tested) => {
          parts[part] = loggedReadings(program, steps, `${prefix}${first + part + 1}`, tested);
          if (tested.failure !== undefined) parts[part].errors = [tested.failure];
        },
      );
      yield* parts;
    }
  } finally {
    await simulator.close();
  }
}
