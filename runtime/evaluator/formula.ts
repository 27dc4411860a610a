import type {
  DotFormula,
  EnvelopeFormula,
  Formula,
  MismatchFormula,
  Step,
  Test,
} from '../../schemas/program.js';
import { isTrusted } from './readings.js';
import { applyTransform, transformedLength } from './transform.js';

/**
 * Takes one capture for each term of a `dot`, or else the test's own capture alone.
 * Gives NaN where a capture has the wrong length, or a sample that is not trusted.
 */
export type CompiledFormula = (captures: readonly ArrayLike<number>[]) => number;

export interface FormulaInput {
  step: string;
  signal: string;
  count: number;
}

/** How many samples a step captures of each signal. */
export function sampleCount({ stimulus, capture }: Step): number {
  return stimulus.kind === 'sweep' ? stimulus.levels.length : (capture?.count ?? 1);
}

/** The captures that a test's formula takes, in order. A test without one takes none. */
export function formulaInputs(step: Step, { formula, signal }: Test): FormulaInput[] {
  if (formula === undefined) return [];
  if (formula.kind !== 'dot') return [{ step: step.id, signal, count: sampleCount(step) }];
  return formula.terms.map(({ weights, ...term }) => ({ ...term, count: weights.length }));
}

export function compileFormula(formula: Formula): CompiledFormula {
  switch (formula.kind) {
    case 'dot':
      return compileDot(formula);
    case 'envelope':
      return compileEnvelope(formula);
    case 'mismatch':
      return compileMismatch(formula);
  }
}

/** The index of the first sample that is not a trusted number, or -1. */
export function firstUntrusted(samples: ArrayLike<number>): number {
  for (let i = 0; i < samples.length; i++) {
    const sample = samples[i];
    if (typeof sample !== 'number' || !isTrusted(sample)) return i;
  }
  return -1;
}

function compileDot({ offset, terms }: DotFormula): CompiledFormula {
  const weightsOfTerm = terms.map((term) => Float64Array.from(term.weights));
  return (captures) => {
    let sum = offset;
    for (let term = 0; term < weightsOfTerm.length; term++) {
      const weights = weightsOfTerm[term];
      const samples = captures[term];
      if (samples.length !== weights.length || firstUntrusted(samples) >= 0) return NaN;
      for (let i = 0; i < weights.length; i++) sum += weights[i] * samples[i];
    }
    return sum;
  };
}

function compileEnvelope({ transform, ...bounds }: EnvelopeFormula): CompiledFormula {
  const low = Float64Array.from(bounds.low, (bound) => bound ?? -Infinity);
  const high = Float64Array.from(bounds.high, (bound) => bound ?? Infinity);
  const points = new Float64Array(low.length);
  const reference = transform?.kind === 'correlation' ? transform.reference : undefined;
  return ([samples]) => {
    if (transformedLength(transform, samples.length) !== points.length) return NaN;
    if (samples.length === 0 || (reference && reference.length !== samples.length)) return NaN;
    if (firstUntrusted(samples) >= 0) return NaN;
    applyTransform(transform, samples, points);
    let outside = 0;
    for (let i = 0; i < points.length; i++) {
      if (!(points[i] >= low[i] && points[i] <= high[i])) outside++;
    }
    return outside;
  };
}

function compileMismatch({ thresholds: [low, high], expected }: MismatchFormula): CompiledFormula {
  return ([samples]) => {
    if (samples.length !== expected.length || firstUntrusted(samples) >= 0) return NaN;
    let mismatched = 0;
    for (let i = 0; i < samples.length; i++) {
      const level = samples[i] < low ? 'L' : samples[i] > high ? 'H' : 'M';
      if (expected[i] !== 'X' && expected[i] !== level) mismatched++;
    }
    return mismatched;
  };
}
