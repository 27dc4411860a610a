import { warning } from '../../runtime/problems.js';
import { GOOD } from '../bench/bench.js';
import { type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { featureOffsets, streamFeatures, type Trial } from '../candidates/features.js';
import { sweptTransients } from '../effort.js';
import { partsInBox } from '../variation/parts.js';
import type { Workbench } from '../workbench.js';
import { type Bounds, nearestTurn } from './bounds.js';
import { findNoise, noiseSigmas } from './corners-noise.js';
import { type Diligence, type ReadAt, searchBox } from './corners-search.js';
import { leastSigma, type Reference } from './spread.js';

/** Every candidate gets a `rough` search, and each test of the program a `final` one. */
export type Depth = 'rough' | 'final';

const DILIGENCE: Record<Depth, Record<'cheap' | 'costly', Diligence>> = {
  rough: {
    cheap: { corners: 64, scattered: 16, rounds: 2, points: 400, stride: 0.02 },
    costly: { corners: 16, scattered: 0, rounds: 0, points: 48, stride: 0.15 },
  },
  final: {
    cheap: { corners: 4096, scattered: 512, rounds: 24, points: 20_000, stride: 0.02 },
    costly: { corners: 256, scattered: 32, rounds: 6, points: 600, stride: 0.15 },
  },
};
/** Numbers that the climbs of one step may hold. */
const MOST_HELD = 4e6;

/** The references, with `extremes` for each test whose rule is `corners`. */
export async function withExtremes(
  work: Workbench,
  tests: readonly CandidateTest[],
  references: (Reference | string)[],
  search: { fidelity: Trial['fidelity']; depth: Depth },
): Promise<(Reference | string)[]> {
  const nominals = new Map<CandidateTest, Float64Array>();
  references.forEach((reference, t) => {
    if (tests[t].rule.kind === 'corners' && typeof reference !== 'string')
      nominals.set(tests[t], reference.nominal);
  });
  const cornered = [...nominals.keys()];
  const extremes = new Map<CandidateTest, Bounds>();
  for (const step of stepsOf(cornered)) {
    const own = cornered.filter((test) => test.step === step);
    const found = await extremesOf(work, { tests: own, nominals, ...search });
    own.forEach((test, t) => extremes.set(test, found[t]));
  }
  return references.map((reference, t) =>
    typeof reference === 'string' ? reference : { ...reference, extremes: extremes.get(tests[t]) },
  );
}

/** The tests of one step, which share their simulations. */
interface StepSearch extends Pick<Trial, 'tests' | 'fidelity'> {
  nominals: Map<CandidateTest, Float64Array>;
  depth: Depth;
}

/** Widened by the noise, so that a reading which no tolerance moves still has room. */
async function extremesOf(work: Workbench, search: StepSearch): Promise<Bounds[]> {
  const { tests, nominals, fidelity, depth } = search;
  const offsets = featureOffsets(tests);
  const width = offsets[tests.length];
  const diligence = DILIGENCE[depth][work.effort.cheap ? 'cheap' : 'costly'];
  const runs = (!work.effort.cheap && sweptTransients(tests[0].step.setting)) || 1;
  const points = Math.ceil(Math.min(diligence.points / Math.sqrt(runs), MOST_HELD / width));
  const variables = work.project.variation.variables.length;
  const [{ low, high }, noises] = await Promise.all([
    searchBox(variables, width, readerOf(work, search), { ...diligence, points }),
    findNoise(work, tests, fidelity(tests[0].step)),
  ]);
  return tests.map((test, t) => {
    const sigmas = noiseSigmas(test.feature.width);
    const room = nominals
      .get(test)!
      .map((nominal, i) => sigmas * Math.max(noises[t][i], leastSigma(nominal, test.feature)));
    return {
      low: room.map((margin, i) => low[offsets[t] + i] - margin),
      high: room.map((margin, i) => high[offsets[t] + i] + margin),
    };
  });
}

function readerOf({ bench, project, warn }: Workbench, search: StepSearch): ReadAt {
  const { tests, nominals, fidelity, depth } = search;
  const { id, plan } = tests[0].step;
  const nominal = tests.flatMap((test) => [...nominals.get(test)!]);
  const wraps = tests.flatMap(({ feature }) =>
    Array.from({ length: feature.width }, () => feature.wrap),
  );
  return async (points) => {
    const sample = bench.exactly(partsInBox(project.variation, points.flat(), points.length));
    const rows: Float64Array[] = [];
    await streamFeatures(bench, { tests, fidelity, faults: GOOD, sample }, (_fault, part, row) => {
      rows[part] = row.map((value, i) => nearestTurn(value, nominal[i], wraps[i]));
    });
    if (depth === 'final' && rows.some((row) => row.includes(NaN))) {
      const message = `in step ${id}, some points of the tolerance box could not be simulated`;
      warn(warning('corners-unknown', message, plan.place, 'Its limits may be too narrow.'));
    }
    return rows;
  };
}
