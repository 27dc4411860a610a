import { compileFormula, MISSING } from '../../runtime/evaluator/evaluator.js';
import type { Step, Test } from '../../schemas/program.js';
import type { Edit } from '../circuit/edit.js';
import { measurement } from '../measurements/measurements.js';
import { toneSamples } from '../stimuli/sine-trace.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Acquisition, Bench, Observations, Sample } from './bench.js';
import { unitOf } from './binding.js';

/** Some steps of a finished program, on some faults and parts. */
export interface ProgramTrial {
  steps: readonly Step[];
  fidelity: (step: Step) => Fidelity;
  faults: Edit[][];
  sample: Sample;
  /** Where given, the steps' tests look at only so many of each capture's samples. */
  until?: number;
}

/** What the tester got from one part. It is overwritten by the next part's. */
export interface TestedPart {
  /** One for each test, as the evaluator takes them; `MISSING` where the simulation failed. */
  values: Float64Array;
  /** Why some step could not be simulated. */
  failure?: string;
  /** A signal's samples in a step. */
  captureOf(step: string, signal: string): Float64Array;
}

export type PartVisitor = (fault: number, part: number, tested: TestedPart) => void;

/** Runs steps as a tester would, and visits each fault on each part, in no fixed order. */
export async function runSteps(
  bench: Bench,
  trial: ProgramTrial,
  visit: PartVisitor,
): Promise<void> {
  const { steps, faults, sample, until } = trial;
  const tests = steps.flatMap((step) =>
    step.tests.map((test) => ({ step, test, inputs: inputsOf(step, test) })),
  );
  const isInFormula = ({ id }: Step): boolean =>
    tests.some(({ test, inputs }) => test.formula && inputs.some(({ step }) => step === id));
  const acquisitions = steps.map((step): Acquisition => {
    const inputs = tests.flatMap((each) => each.inputs).filter((input) => input.step === step.id);
    const signals = [...new Set(inputs.map(({ signal }) => signal))];
    const measures = step.tests.map(({ measure }) => measure);
    // A formula takes a tone's whole capture, so its mean too.
    if (isInFormula(step)) measures.push('dc');
    return { id: step.id, setting: step, signals, measures, fidelity: trial.fidelity(step), until };
  });
  const indexOf = (id: string): number => steps.findIndex((step) => step.id === id);
  const needs = tests.map(({ inputs }) => inputs.map(({ step }) => indexOf(step)));

  let tested: TestedPart | undefined;
  let computers: (() => void)[] = [];
  const samplers: (() => void)[] = [];
  const prepare = ({ signals }: Observations): TestedPart => {
    const values = new Float64Array(tests.length);
    const pick = (from: Float64Array[][], step: string, signal: string): Float64Array =>
      from[indexOf(step)][acquisitions[indexOf(step)].signals.indexOf(signal)];
    const samples = steps.map((step, s) =>
      isInFormula(step) ? signals[s].map((each) => samplesOf(step, each, samplers)) : signals[s],
    );
    const captureOf = (step: string, signal: string): Float64Array => pick(samples, step, signal);
    computers = tests.map(({ step, test, inputs }, t) => {
      if (test.formula) {
        const captures = inputs.map((input) => captureOf(input.step, input.signal));
        const compute = compileFormula(test.formula);
        return () => void (values[t] = compute(captures));
      }
      const [feature] = measurement(test.measure).features({
        setting: step,
        signalUnit: unitOf(bench.signal(test.signal)),
        sourceUnit: unitOf(bench.source(step.stimulus.source)),
      });
      const observation = pick(signals, step.id, test.signal);
      return () => feature.compute(observation, values, t);
    });
    return { values, captureOf };
  };

  await bench.observe(acquisitions, faults, sample, (fault, part, observations) => {
    tested ??= prepare(observations);
    for (const sampler of samplers) sampler();
    const { failures } = observations;
    tested.failure = failures.length > 0 ? failures.find(Boolean) : undefined;
    for (let t = 0; t < tests.length; t++) {
      if (tested.failure !== undefined && needs[t].some((step) => failures[step]))
        tested.values[t] = MISSING;
      else computers[t]();
    }
    visit(fault, part, tested);
  });
}

/** A tone is observed by its quadratures and its mean, so a sampler must rebuild its capture. */
function samplesOf(step: Step, observation: Float64Array, samplers: (() => void)[]): Float64Array {
  if (step.stimulus.kind !== 'sine') return observation;
  const samples = new Float64Array(step.capture!.count);
  const write = toneSamples(step.stimulus.frequency, step);
  samplers.push(() => write(observation, samples));
  return samples;
}

/** The captures that a test's value comes from. */
export function inputsOf(
  step: Step,
  { signal, formula }: Test,
): { step: string; signal: string }[] {
  return formula?.kind === 'dot' ? formula.terms : [{ step: step.id, signal }];
}
