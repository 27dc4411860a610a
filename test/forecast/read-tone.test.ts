import { describe, expect, it } from 'vitest';
import { Calibration } from '../../compiler/forecast/calibration.js';
import { doubtsOfTails, doubtsOfVerdicts } from '../../compiler/forecast/doubts.js';
import { readTone } from '../../compiler/forecast/read-tone.js';
import { bandOf, excursionAt, nearestTurn } from '../../compiler/limits/bounds.js';
import { Random } from '../../compiler/statistics/random.js';

const [KNOBS, PARTS] = [25, 1000];

/** Reads a made-up tone, whose two readings are functions of a part's standard normal knobs. */
async function read({ steady, timed, wrap }, doubts, seed) {
  const random = new Random('tone', seed);
  const values = Float64Array.from({ length: KNOBS * PARTS }, () => random.normal());
  const pairs = Array.from({ length: 16 }, () =>
    Array.from({ length: KNOBS }, () => random.normal()),
  );
  const strained = Float64Array.from(
    pairs.flatMap((z) => [3, -3].flatMap((by) => z.map((each) => by * each))),
  );
  const sampleOf = (all) => ({ first: 0, parts: { count: all.length / KNOBS, values: all } });
  const knobsOf = (part, all = values) => all.subarray(part * KNOBS, (part + 1) * KNOBS);
  let transients = 0;
  const tone = {
    calibrations: [new Calibration([{ wrap, scale: 0 }])],
    doubts,
    firstParts: 16,
    async simulate(fidelity, { parts, only = () => true }, visit) {
      for (let part = parts.count - 1; part >= 0; part--) {
        if (!only(0, part)) continue;
        if (fidelity === 'timed') transients++;
        const value = (fidelity === 'timed' ? timed : steady)(knobsOf(part, parts.values));
        const failure = Number.isNaN(value) ? 'no convergence' : undefined;
        visit(0, part, { values: Float64Array.of(value), failure });
      }
    },
  };
  const [readings] = await readTone(tone, sampleOf(values), sampleOf(strained));
  const truths = readings.map((_, part) => timed(knobsOf(part)));
  return { readings, found: readings.map(({ values }) => values[0]), truths, transients };
}

const gain = ([a, b]) => 100 + 0.8 * a + 0.6 * b;
const smooth = {
  steady: gain,
  timed: (k) => 0.97 * gain(k) + 0.05 * k[2] + 0.004 * k[0] * k[3] + 0.004 * k[1] ** 2,
};
const angle = (degrees) => nearestTurn(degrees, 0, 360);

// Each has the limits, and the most transients that it should need.
const TONES = {
  'a smooth correction': [smooth, [94, 100], 130],
  'a limit in the thick of the parts': [smooth, [97, 110], PARTS / 2],
  'an angle about half a turn': [
    { steady: (k) => angle(78 + gain(k)), timed: (k) => angle(83 + smooth.timed(k)), wrap: 360 },
    [177.5, 182.5],
    150,
  ],
  'clipping in one part of a hundred, which small signals do not show': [
    { steady: gain, timed: (k) => gain(k) + 1 - 20 * Math.max(0, k[4] - 2.33) },
    [98, 104],
    PARTS + 32,
  ],
  'clipping in three parts of a thousand, from all knobs together': [
    {
      steady: gain,
      timed: (k) => gain(k) + 1 - 20 * Math.max(0, k.reduce((a, b) => a + b) / 5 - 2.75),
    },
    [98, 104],
    PARTS + 32,
  ],
  'a second operating point in a few parts': [
    {
      steady: (k) => gain(k) + (k[2] + k[3] + k[4] > 4.5 ? 9 : 0),
      timed: (k) => gain(k) + 1,
    },
    [98, 104],
    PARTS + 32,
  ],
  'a tenth of the parts that oscillate': [
    { steady: gain, timed: (k) => gain(k) + 1 + (Math.sin(1e3 * k[5]) > 0.95 ? 15 : 0) },
    [98, 104],
    PARTS + 32,
  ],
  'parts without a small-signal solution': [
    { steady: (k) => (k[5] > 1.5 ? NaN : gain(k)), timed: smooth.timed },
    [94, 100],
    PARTS + 32,
  ],
};

describe('a forecast tone', () => {
  it.for(Object.keys(TONES))('gives the verdicts of transients, with %s', async (name) => {
    const [tone, [low, high], mostTransients] = TONES[name];
    const bounds = { low: Float64Array.of(low), high: Float64Array.of(high) };
    const band = bandOf(bounds, [1], tone.wrap);
    const passes = (value) => excursionAt(band, 0, value) <= 1;
    for (let seed = 0; seed < 10; seed++) {
      const { found, truths, transients } = await read(tone, doubtsOfVerdicts([band]), seed);
      expect(found.map(passes)).toEqual(truths.map(passes));
      expect(transients).toBeLessThanOrEqual(mostTransients);
    }
  });

  it('gives the very tails of transients, and all else to a tenth of a sigma', async () => {
    const tails = (values) => values.toSorted((a, b) => a - b).toSpliced(14, PARTS - 28);
    for (let seed = 0; seed < 10; seed++) {
      const { found, truths, transients } = await read(
        smooth,
        doubtsOfTails([undefined], 14),
        seed,
      );
      expect(tails(found)).toEqual(tails(truths));
      expect(Math.max(...found.map((value, i) => Math.abs(value - truths[i])))).toBeLessThan(0.1);
      expect(transients).toBeLessThan(PARTS / 5);
    }
  });

  it.for([
    ['small signals describe something else', { steady: gain, timed: (k) => 2 * gain(k) }],
    ['some transients fail', { steady: gain, timed: (k) => (k[5] > 1 ? NaN : gain(k)) }],
  ])('forecasts nothing where %s', async ([, tone]) => {
    const band = bandOf({ low: Float64Array.of(0), high: Float64Array.of(1) }, [1]);
    const { readings, found, truths } = await read(tone, doubtsOfVerdicts([band]), 0);
    expect(found).toEqual(truths);
    expect(readings.map(({ failure }) => failure !== undefined)).toEqual(truths.map(Number.isNaN));
  });
});
