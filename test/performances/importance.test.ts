import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  enrichedSample,
  intervalOf,
  weightedShare,
} from '../../compiler/performances/importance.js';
import { measurePerformances } from '../../compiler/performances/laboratory.js';
import { limitsOf } from '../../compiler/performances/limits.js';
import { findWorstCase } from '../../compiler/performances/worst-case.js';
import { normalCdf } from '../../compiler/statistics/normal.js';
import { lengthOf } from '../../compiler/statistics/vectors.js';
import { withWorkbench } from '../../compiler/workbench.js';
import { loadProject } from '../../index.js';
import { CASES } from '../support/files.js';
import { specFor } from '../support/specs.js';

const onBench = async (spec, job) => withWorkbench(await loadProject(spec), { jobs: 1 }, job);

/** v(out) = R1 + R2 in kilohms, with sigmas of 30 and 40 mV. */
const sumOfTwo = (max) =>
  specFor('Sum\nIin 0 out 1m\nR1 out a 3k\nR2 a 0 4k\n.end\n', {
    tolerances: [{ on: 'R*', by: '3%' }],
    performances: { level: { kind: 'offset', observe: 'v(out)', max } },
    stimuli: { bias: { kind: 'dc', source: 'Iin', observe: 'v(out)' } },
  });
const worstCaseOf = (work, p = 0) => findWorstCase(work, limitsOf(work.project.performances[p])[0]);

it('finds the worst-case point of a sum, and none that is out of reach', async () => {
  const point = await onBench(sumOfTwo(7.2), worstCaseOf);
  expect(point[0]).toBeCloseTo(4 * 0.6, 2);
  expect(point[1]).toBeCloseTo(4 * 0.8, 2);
  expect(await onBench(sumOfTwo(7.5), worstCaseOf)).toBeUndefined();
});

it('weighs a four-sigma tail from 500 parts, with intervals that hold it', async () => {
  const found = await onBench(sumOfTwo(7.2), async (work) => {
    const point = await worstCaseOf(work);
    const estimates = [];
    for (let seed = 0; seed < 60; seed++) {
      const { parts, weights } = enrichedSample(work.bench, 'tail', 500, [point], seed);
      const [{ max }] = await measurePerformances(work.bench, parts);
      estimates.push(intervalOf(weightedShare(weights, (part) => Number(max[part] > 7.2))));
    }
    return estimates;
  });
  const tail = normalCdf(-4);
  expect(found.filter(({ low, high }) => low <= tail && tail <= high).length).toBeGreaterThan(53);
  expect(Math.max(...found.map(({ high }) => high))).toBeLessThan(2 * tail);
});

it('matches plain Monte Carlo on the band-pass, also within the bad parts', async () => {
  await onBench(join(CASES, 'bandpass.yaml'), async (work) => {
    const points = [await worstCaseOf(work, 0), await worstCaseOf(work, 1)];
    expect(normalCdf(lengthOf(points[1]))).toBeCloseTo(0.96, 2);
    const sharesOf = async (count, centres) => {
      const { parts, weights } = enrichedSample(work.bench, `by ${count}`, count, centres);
      const [f0, q] = (await measurePerformances(work.bench, parts)).map(({ min }) => min);
      return [
        (i) => Number(f0[i] < 15.4e3),
        (i) => Number(q[i] < 9.4),
        (i) => (q[i] < 9.4 ? Number(q[i] > 9.3) : undefined),
        (i) => (f0[i] < 15.4e3 ? undefined : Number(q[i] > 10)),
      ].map((hitOf) => weightedShare(weights, hitOf));
    };
    const [weighted, plain] = [await sharesOf(8000, points), await sharesOf(40_000, [])];
    const varianceOf = ({ value, worth }) => (value * (1 - value)) / worth;
    weighted.forEach((share, i) => {
      const sigma = Math.sqrt(varianceOf(share) + varianceOf(plain[i]));
      expect(Math.abs(share.value - plain[i].value)).toBeLessThan(3 * sigma);
      expect(sigma).toBeLessThan(0.05 * share.value);
    });
    expect(plain[0].worth).toBeCloseTo(40_000, 3);
  });
});
