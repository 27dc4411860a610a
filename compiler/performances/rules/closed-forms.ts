import { Matrix, solve } from 'ml-matrix';
import { sumOf } from '../../statistics/summary.js';
import { addScaled, dot } from '../../statistics/vectors.js';
import { type Lesson, normalised, type Rule, someOf } from './rule.js';

/** The least-squares estimate of the margin from noisy observations. */
export function regressionRule({ rows, margins }: Lesson): Rule {
  const share = 1 / rows.length;
  const right = new Float64Array(rows[0].length);
  rows.forEach((row, part) => addScaled(right, share * margins[part], row));
  const moments = momentsOf(rows, () => share);
  for (let i = 0; i < right.length - 1; i++) moments[i][i] += 1;
  return normalised(solved(moments, right));
}

/** Fisher's discriminant, with the noise in each class's scatter and the threshold midway. */
export function fisherRule(lesson: Lesson): Rule {
  const [good, bad] = [false, true].map((isBad) => {
    const { rows, weights } = someOf(lesson, (part) => lesson.margins[part] < 0 === isBad);
    const total = sumOf(weights);
    const moments = momentsOf(rows, (part) => weights[part] / total);
    const mean = moments.pop()!.subarray(0, -1);
    return { mean, scatter: moments.map((line, i) => mean.map((m, j) => line[j] - mean[i] * m)) };
  });
  const within = good.scatter.map((line, i) =>
    line.map((value, j) => (value + bad.scatter[i][j]) / 2 + (i === j ? 1 : 0)),
  );
  const weights = solved(
    within,
    good.mean.map((value, i) => value - bad.mean[i]),
  );
  const offset = -(dot(weights, good.mean) + dot(weights, bad.mean)) / 2;
  return normalised(Float64Array.of(...weights, offset));
}

function momentsOf(rows: Float64Array[], shareOf: (part: number) => number): Float64Array[] {
  const moments = Array.from(rows[0], () => new Float64Array(rows[0].length));
  rows.forEach((row, part) => {
    const share = shareOf(part);
    for (let i = 0; i < row.length; i++) addScaled(moments[i], share * row[i], row);
  });
  return moments;
}

function solved(matrix: Float64Array[], right: Float64Array): Float64Array {
  return Float64Array.from(solve(new Matrix(matrix), Matrix.columnVector(right)).to1DArray());
}
