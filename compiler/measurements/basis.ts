import { peakOf } from '../statistics/vectors.js';
import type { Feature, Measurement } from './measurement.js';
import { weightedSum } from './weighted-sum.js';

/** A linear transform that leaves white noise as strong in a coefficient as in a sample. */
export interface Basis {
  /** One for each coefficient. */
  labels: string[];
  coefficientsOf(samples: Float64Array): Float64Array;
  /** The transpose: the weights on the samples that give this weighted sum of coefficients. */
  weightsOf(coefficientWeights: Float64Array): Float64Array;
}

/** Of a long capture, only the nominal part's largest coefficients are candidate tests. */
const MOST_COEFFICIENTS = 64;

/** Each coefficient is a test of its own, which the evaluator computes as a dot product. */
export function coefficientTests(basisFor: (count: number) => Basis, bin: number): Measurement {
  return {
    bin,
    needsNominal: true,
    features({ nominal, signalUnit }) {
      const basis = basisFor(nominal!.length);
      const sizes = basis.coefficientsOf(nominal!).map((value) => Math.abs(value) || 0);
      const magnitude = peakOf(nominal!);
      return [...sizes.keys()]
        .sort((a, b) => sizes[b] - sizes[a])
        .slice(0, MOST_COEFFICIENTS)
        .sort((a, b) => a - b)
        .map((index) => ({ ...coefficient(basis, index, signalUnit), magnitude }));
    },
  };
}

function coefficient(basis: Basis, index: number, unit: string): Feature {
  const alone = new Float64Array(basis.labels.length);
  alone[index] = 1;
  return { ...weightedSum(basis.weightsOf(alone), unit), label: basis.labels[index] };
}
