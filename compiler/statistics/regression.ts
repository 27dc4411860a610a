import jStat from 'jstat';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { meanOf, sigmaOf } from './summary.js';

/** A direction of the inputs that is this much fainter than the strongest is only rounding. */
const FAINTEST = 1e-7;

/** A straight-line fit by least squares, which knows how far to trust itself. */
export interface Regression {
  /** `leverage` grows with the distance of the inputs from those that were fitted. */
  at(inputs: readonly number[]): { value: number; leverage: number };
  /** The standard deviation of a new case about its value. */
  error(leverage: number): number;
  /** How far a new case may lie to one side of its value, if errors are normal. */
  reach(leverage: number): number;
  /** The worst error on a fitted case, had that case been left out. It assumes no distribution. */
  worstMiss: number;
}

/** A new case lies beyond `reach` with the probability `risk`. Nothing, if the cases are too few. */
export function fitRegression(
  cases: readonly (readonly number[])[],
  outcomes: readonly number[],
  risk: number,
): Regression | undefined {
  const count = cases.length;
  if (count <= cases[0].length + 1) return undefined;
  const standardized = standardizerOf(cases);
  const svd = new SingularValueDecomposition(new Matrix(cases.map(standardized)));
  const mean = meanOf(outcomes);
  const directions = svd.diagonal.flatMap((size, d) => {
    if (!(size > FAINTEST * svd.norm2)) return [];
    const weights = svd.rightSingularVectors.getColumn(d).map((weight) => weight / size);
    const scores = svd.leftSingularVectors.getColumn(d);
    return { weights, effect: scores.reduce((sum, u, i) => sum + u * (outcomes[i] - mean), 0) };
  });

  const at: Regression['at'] = (inputs) => {
    const point = standardized(inputs);
    let [value, leverage] = [mean, 1 / count];
    for (const { weights, effect } of directions) {
      let score = 0;
      for (let i = 0; i < point.length; i++) score += weights[i] * point[i];
      value += effect * score;
      leverage += score * score;
    }
    return { value, leverage };
  };
  let [squares, worstMiss] = [0, 0];
  cases.forEach((inputs, i) => {
    const { value, leverage } = at(inputs);
    const miss = Math.abs(outcomes[i] - value);
    squares += miss * miss;
    // A case that fixes a slope all by itself is fitted exactly, and proves nothing.
    worstMiss = Math.max(worstMiss, 1 - leverage > FAINTEST ? miss / (1 - leverage) : Infinity);
  });
  const freedom = count - 1 - directions.length;
  const error = (leverage: number): number => Math.sqrt((squares / freedom) * (1 + leverage));
  const student = jStat.studentt.inv(1 - risk, freedom);
  return { at, error, reach: (leverage) => student * error(leverage), worstMiss };
}

function standardizerOf(
  cases: readonly (readonly number[])[],
): (inputs: readonly number[]) => number[] {
  const columns = cases[0].map((_, i) => cases.map((inputs) => inputs[i]));
  const means = columns.map(meanOf);
  const scales = columns.map((column, i) =>
    column.every((value) => value === column[0]) ? Infinity : sigmaOf(column, means[i]),
  );
  return (inputs) => inputs.map((value, i) => (value - means[i]) / scales[i]);
}
