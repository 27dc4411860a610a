import type { Program, Source, Step, Stimulus } from '../../schemas/program.js';

/** How many samples of one period stand for a sine whose step has no capture of its own. */
export const SINE_SAMPLES = 64;

/** The levels between which a stimulus moves. */
export function stimulusLevels(stimulus: Stimulus): number[] {
  switch (stimulus.kind) {
    case 'dc':
      return [stimulus.level];
    case 'sine':
      return [stimulus.offset - stimulus.amplitude, stimulus.offset + stimulus.amplitude];
    case 'prbs':
    case 'pulse':
      return [stimulus.low, stimulus.high];
    case 'sweep': {
      const { levels, frequency, offset = 0 } = stimulus;
      return frequency ? levels.flatMap((peak) => [offset - peak, offset + peak]) : levels;
    }
  }
}

/** The frequency of a sine, or of a swept sine. */
export function toneFrequency(stimulus: Stimulus): number | undefined {
  return 'frequency' in stimulus && stimulus.frequency ? stimulus.frequency : undefined;
}

/** The peak amplitudes of the sines that a stimulus plays. */
export function toneAmplitudes(stimulus: Stimulus): number[] {
  if (stimulus.kind === 'sine') return [stimulus.amplitude];
  return stimulus.kind === 'sweep' && stimulus.frequency ? stimulus.levels.filter(Boolean) : [];
}

/** A two-level waveform keeps its shape where the band reaches the inverse of its shortest pulse. */
export function highestFrequency(stimulus: Stimulus): number {
  if (stimulus.kind === 'prbs') return stimulus.bitRate;
  if (stimulus.kind !== 'pulse') return toneFrequency(stimulus) ?? 0;
  return 1 / (stimulus.period * Math.min(stimulus.duty, 1 - stimulus.duty));
}

/** Whether a stimulus takes only DC levels, so that it needs no generator. */
export function isStatic(stimulus: Stimulus): boolean {
  return stimulus.kind === 'dc' || (stimulus.kind === 'sweep' && !stimulus.frequency);
}

export function stimuliOf({ steps }: Program, source: Source): Stimulus[] {
  return steps.map((step) => step.stimulus).filter((stimulus) => stimulus.source === source.name);
}

/** The DC level of a source in a step whose stimulus is another. */
export function levelIn({ conditions }: Pick<Step, 'conditions'>, source: Source): number {
  return lookUp(conditions?.levels, source.name) ?? source.level;
}

/** The sources that an instrument must drive: all but those that only sense a current. */
export function drivenSources(program: Program): Source[] {
  return program.sources.filter(
    (source) =>
      source.role !== 'sense' ||
      stimuliOf(program, source).length > 0 ||
      program.steps.some((step) => levelIn(step, source) !== 0),
  );
}

/** The signals whose samples some formula takes from this step. */
export function capturedSignals({ steps }: Program, step: Step): string[] {
  const names = steps.flatMap((owner) =>
    owner.tests.flatMap(({ formula, signal }) => {
      if (formula?.kind !== 'dot') return formula && owner === step ? [signal] : [];
      return formula.terms.filter((term) => term.step === step.id).map((term) => term.signal);
    }),
  );
  return [...new Set(names)];
}

/** What a step takes from each signal: a measure that is read, or `samples`. */
export function stepDemands(program: Program, step: Step): { signal: string; measure: string }[] {
  return [
    ...step.tests.filter((test) => !test.formula),
    ...capturedSignals(program, step).map((signal) => ({ signal, measure: 'samples' })),
  ];
}

/** A member by a name of the user's, which may be one that every object has, like `constructor`. */
export function lookUp<T>(record: Record<string, T> | undefined, name: string): T | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** Whether a part that fails should go on through every step, so that its fault can be named. */
export function isDiagnosing({ dictionary, decomposition, steps }: Program): boolean {
  return (dictionary ?? decomposition) !== undefined || steps.some((step) => step.diagnostic);
}
