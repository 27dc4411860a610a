import { beforeAll, describe, expect, it } from 'vitest';
import { compile, loadProject } from '../../index.js';
import { deviationOf, seriesSpec, trueRejects } from '../support/series.js';
import { testsOf } from '../support/specs.js';

const holds = ({ low, high }, truth) => low <= truth && truth <= high;
const shareOf = (flags) => flags.filter(Boolean).length / flags.length;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

async function compileWithSeeds(spec, count) {
  const project = await loadProject(spec);
  const runs = [];
  for (let seed = 1; seed <= count; seed++) {
    const { program, coverage } = await compile({ ...project, seed }, { cache: false });
    const [test] = testsOf(program);
    const truths = coverage.faults.map(({ id }) => trueRejects(test, deviationOf(id)));
    runs.push({ coverage, truths, trueLoss: trueRejects(test) });
  }
  return runs;
}

describe('over 200 seeds, on a circuit with a closed form', () => {
  let runs;
  beforeAll(async () => {
    const keys = {
      decision: { limits: { yieldLoss: '2%' } },
      sampling: { goodParts: 1400, faultyParts: 256 },
    };
    runs = await compileWithSeeds(seriesSpec(keys), 200);
  });

  // 200 trials at 95% fall below 91% less than once in a hundred.
  const expectAbout95 = (flags) => {
    expect(shareOf(flags)).toBeGreaterThanOrEqual(0.91);
    expect(shareOf(flags)).toBeLessThan(0.995);
  };

  it("the yield loss's interval holds the truth about 95% of the time", () => {
    expectAbout95(runs.map(({ coverage, trueLoss }) => holds(coverage.yieldLoss, trueLoss)));
  });

  it("the coverage's interval does", () => {
    expectAbout95(runs.map(({ coverage, truths }) => holds(coverage.coverage, mean(truths))));
  });

  it("each marginal fault's interval does", () => {
    const marginal = ({ coverage, truths }) =>
      coverage.faults.slice(0, 4).map(({ interval }, f) => holds(interval, truths[f]));
    expectAbout95(runs.flatMap(marginal));
  });

  it('the coverage has no bias', () => {
    expect(
      Math.abs(mean(runs.map(({ coverage, truths }) => coverage.coverage.value - mean(truths)))),
    ).toBeLessThan(0.003);
  });

  it('the limits keep the budget 95% of the time, and use most of it', () => {
    expect(shareOf(runs.map(({ trueLoss }) => trueLoss <= 0.02))).toBeGreaterThanOrEqual(0.91);
    expect(mean(runs.map(({ trueLoss }) => trueLoss))).toBeGreaterThan(0.013);
  });
});

describe('a sample of the faults, drawn by weight', () => {
  const steps = (from) => Array.from({ length: 60 }, (_, i) => `+${(from + i / 10).toFixed(1)}%`);
  const faults = [
    { kind: 'deviation', on: 'R1', by: steps(0.1), weight: 5 },
    { kind: 'deviation', on: 'R1', by: steps(6.1), weight: 1 },
  ];
  const sampling = { goodParts: 2200, faultyParts: 64 };

  it('has an interval that holds the coverage of the full list', async () => {
    const runs = await compileWithSeeds(
      seriesSpec({ faults, sampling: { ...sampling, faults: 40 } }),
      40,
    );
    const weighted = ({ coverage, truths }) =>
      truths.reduce((sum, truth, f) => sum + truth * coverage.faults[f].weight, 0) / 360;
    expect(
      shareOf(runs.map((run) => holds(run.coverage.coverage, weighted(run)))),
    ).toBeGreaterThanOrEqual(0.95);
    expect(
      Math.abs(mean(runs.map((run) => run.coverage.coverage.value - weighted(run)))),
    ).toBeLessThan(0.03);

    const [full] = await compileWithSeeds(seriesSpec({ faults, sampling }), 1);
    const [{ coverage }] = runs;
    expect(holds(coverage.coverage, full.coverage.coverage.value)).toBe(true);
    expect(coverage.sampledFaults).toBe(40);
    expect(
      coverage.faults.filter(({ sampled }) => sampled === false).length,
    ).toBeGreaterThanOrEqual(80);
  });
});
