import type { Setting, SineStimulus } from '../../schemas/program.js';
import { Bench, GOOD, type Sample } from '../bench/bench.js';
import { acquisitionOf, type CandidateStep } from '../candidates/candidate.js';
import type { Basis } from '../measurements/basis.js';
import { fourierBasis } from '../measurements/fourier.js';
import { waveletBasis } from '../measurements/wavelet.js';
import type { Tester } from '../project/project.js';
import {
  IN_PHASE,
  MEAN,
  QUADRATURE,
  SINE_TRACE_WIDTH,
  toneSamples,
} from '../stimuli/sine-trace.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';

/** One signal of one step, as linear observations in units of their noise. */
export interface Channel {
  step: CandidateStep;
  signal: string;
  measure: string;
  basis: Basis;
  /** One sigma of each coefficient. */
  noise: number;
  /** The coefficients of a signal that stays at one level. */
  flat: Float64Array;
  /** For each part; NaN where its simulation failed. */
  rows: Float64Array[];
}

/** No simulator is exact, so a rule may lean on no detail finer than this share of a signal. */
const SOLVER_ERROR = { share: 3e-5, voltage: 1e-6, current: 1e-12 };

/** The measurements that are linear in what the tester captures. */
const BASES: Record<string, ((count: number, step: CandidateStep) => Basis) | undefined> = {
  wavelet: waveletBasis,
  fourier: fourierBasis,
  samples: plainBasis,
  slope: plainBasis,
  autocorrelation: plainBasis,
  crosscorrelation: plainBasis,
  polynomial: plainBasis,
  dc: (count, step) => (step.plan.kind === 'sine' ? toneBasis(step) : plainBasis(count)),
  gain: (_count, step) => toneBasis(step),
  phase: (_count, step) => toneBasis(step),
};

/** For each signal of a step, its first test that is linear and can run. */
export function linearTests({ plan, tests }: CandidateStep): CandidateStep['tests'] {
  return plan.observe.flatMap(
    (signal) => tests.find((test) => test.signal === signal && BASES[test.measure]) ?? [],
  );
}

/**
 * The steps' channels on some parts. The rows have the errors that a whole capture shares, such as
 * the tester's gain, its trigger and the ends of its converter's range, but no noise.
 */
export async function observeChannels(
  bench: Bench,
  steps: readonly CandidateStep[],
  fidelity: (step: CandidateStep) => Fidelity,
  sample: Sample,
): Promise<Channel[][]> {
  const { project, simulator } = bench;
  const tests = steps.map(linearTests);
  const acquisitions = steps.map((step, s) => ({
    ...acquisitionOf(step, fidelity(step)),
    signals: tests[s].map(({ signal }) => signal),
  }));
  const traces = tests.map((own) => own.map((): Float64Array[] => []));
  const quiet = new Bench({ ...project, tester: withoutNoise(project.tester) }, simulator);
  await quiet.observe(acquisitions, GOOD, { ...sample, errors: 'all' }, (_fault, part, seen) =>
    seen.signals.forEach((own, s) => own.forEach((each, c) => (traces[s][c][part] = each.slice()))),
  );
  return tests.map((own, s) =>
    own.map(({ step, signal, measure }, c) => {
      const basis = BASES[measure]!(traces[s][c][0].length, step);
      const noise = noiseOf(step.setting, bench.signal(signal).kind, traces[s][c], project.tester);
      const rows = traces[s][c].map((each) => basis.coefficientsOf(each).map((x) => x / noise));
      const level = traces[s][c][0].map((_, i) => Number(step.plan.kind !== 'sine' || i === MEAN));
      return { step, signal, measure, basis, noise, flat: basis.coefficientsOf(level), rows };
    }),
  );
}

function withoutNoise({ noise, converter, ...tester }: Tester): Tester {
  return {
    ...tester,
    noise: { ...noise, voltage: 0, current: 0 },
    converter: converter && { ...converter, bits: 48, noise: 0 },
  };
}

function noiseOf(
  { stimulus }: Setting,
  kind: 'voltage' | 'current',
  traces: Float64Array[],
  { noise, converter }: Tester,
): number {
  const known = traces.find(([first]) => !Number.isNaN(first)) ?? [0];
  const peak = [...known].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const own = Math.hypot(noise[kind], SOLVER_ERROR[kind] + SOLVER_ERROR.share * peak);
  const isConverted = kind === 'voltage' && ['pulse', 'prbs'].includes(stimulus.kind);
  if (!converter || !isConverted) return own;
  const step = (converter.to - converter.from) / 2 ** converter.bits;
  return Math.hypot(own, converter.noise ?? 0, step / Math.sqrt(12));
}

function plainBasis(count: number): Basis {
  return {
    labels: Array.from({ length: count }, (_, i) => `sample${i}`),
    coefficientsOf: (samples) => samples,
    weightsOf: (weights) => weights,
  };
}

/** A tone's two quadratures stand for its gain and phase, and its mean for `dc`. */
function toneBasis({ plan, setting }: CandidateStep): Basis {
  const hasTone = plan.measure.some((name) => name === 'gain' || name === 'phase');
  const parts = [
    ...(hasTone ? [IN_PHASE, QUADRATURE] : []),
    ...(plan.measure.includes('dc') ? [MEAN] : []),
  ];
  return {
    labels: parts.map((part) => (part === MEAN ? 'mean' : part === IN_PHASE ? 'sin' : 'cos')),
    coefficientsOf: (trace) => Float64Array.from(parts, (part) => trace[part]),
    weightsOf(weights) {
      const samples = new Float64Array(setting.capture!.count);
      const trace = new Float64Array(SINE_TRACE_WIDTH);
      parts.forEach((part, i) => {
        trace[part] = ((part === MEAN ? 1 : 2) * weights[i]) / samples.length;
      });
      toneSamples((setting.stimulus as SineStimulus).frequency, setting)(trace, samples);
      return samples;
    },
  };
}
