import type { AcSweep } from '../../engines/engine.js';
import { biasOf, type GaugeMaker, type Reading, type Setup } from './gauge.js';
import { Response, type Spot } from './response.js';

const POINTS_PER_DECADE = { first: 20, most: 20_480 };
const FEWEST_STEPS = 8;
/** The grid is fine enough where one twice as fine moves no figure by more than this share. */
const AGREED = 2e-5;
/** A gain at DC is taken so far down that no circuit's pole lies near. */
const NEARLY_DC = 1e-6;
/** A low-pass starts with less slope than this, in decades a decade, and near its peak gain. */
const FLAT = { slope: 0.1, belowPeak: 10 };
const NO_PEAK = 'the gain has no peak inside the band';
const NO_EDGE = 'the gain does not fall by 3 dB inside the band';

type Reader = (response: Response, hertzAt: (spot: Spot) => number) => Reading;

const readPeak: Reader = (response, hertzAt) => {
  const peak = response.peak();
  return { value: hertzAt(peak), cutOff: peak.cutOff ? NO_PEAK : undefined };
};

const readPeakGain: Reader = (response) => ({ value: response.peak().loss ** -0.5 });

const readWidth: Reader = (response, hertzAt) => {
  const { position, loss } = response.peak();
  const [lower, upper] = ([-1, 1] as const).map((way) => response.halfPower(position, loss, way));
  const cutOff = lower.cutOff || upper.cutOff ? NO_EDGE : undefined;
  return { value: hertzAt(upper) - hertzAt(lower), cutOff };
};

const readQ: Reader = (response, hertzAt) => {
  const { value, cutOff } = readWidth(response, hertzAt);
  return { value: readPeak(response, hertzAt).value / value, cutOff };
};

const readCorner: Reader = (response, hertzAt) => {
  const corner = response.halfPower(0, response.losses[0], 1);
  return { value: hertzAt(corner), cutOff: corner.cutOff ? NO_EDGE : undefined };
};

export const peakFrequency = swept(() => readPeak);
export const q = swept(() => readQ);
export const bandwidth = swept((nominal, perDecade) =>
  isLowPass(nominal, perDecade) ? readCorner : readWidth,
);

export const gain: GaugeMaker = async (setup) => {
  const { frequency, between } = setup.plan;
  if (frequency === undefined && between) return swept(() => readPeakGain)(setup);
  return {
    analyses: [sweepOf(setup, [frequency ?? NEARLY_DC])],
    read: ([[real, imaginary]]) => ({ value: Math.hypot(real, imaginary) }),
  };
};

function isLowPass(response: Response, perDecade: number): boolean {
  const [first, second] = response.losses;
  const belowPeak = Math.sqrt(first / response.peak().loss);
  const slope = (Math.abs(Math.log10(second / first)) / 2) * perDecade;
  return belowPeak < Math.SQRT2 || (slope < FLAT.slope && belowPeak < FLAT.belowPeak);
}

function swept(readerFor: (nominal: Response, perDecade: number) => Reader): GaugeMaker {
  return async (setup) => {
    const { sweep, perDecade, nominal, hertzAt } = await fineGrid(setup);
    const reader = readerFor(nominal, perDecade);
    return { analyses: [sweep], read: ([phasors]) => reader(new Response(phasors), hertzAt) };
  };
}

interface Grid {
  sweep: AcSweep;
  perDecade: number;
  nominal: Response;
  hertzAt: (spot: Spot) => number;
}

/** One grid serves every kind, so that performances over one band share their simulations. */
async function fineGrid(setup: Setup): Promise<Grid> {
  const [from, to] = setup.plan.between!;
  const fewest = Math.ceil(FEWEST_STEPS / Math.log10(to / from));
  let coarse = await gridOf(setup, Math.max(POINTS_PER_DECADE.first, fewest));
  for (;;) {
    const fine = await gridOf(setup, 2 * coarse.perDecade);
    const agrees = [readPeak, readPeakGain, readWidth].every((reader) => {
      const [a, b] = [coarse, fine].map(({ nominal, hertzAt }) => reader(nominal, hertzAt));
      return (a.cutOff && b.cutOff) || Math.abs(a.value - b.value) <= AGREED * b.value;
    });
    // The finer one leaves room for parts whose peak falls less luckily between the points.
    if (agrees || fine.perDecade >= POINTS_PER_DECADE.most) return fine;
    coarse = fine;
  }
}

/** A whole number of points a decade is one sweep in SPICE. */
async function gridOf(setup: Setup, perDecade: number): Promise<Grid> {
  const [from, to] = setup.plan.between!;
  const steps = Math.ceil(perDecade * Math.log10(to / from) - 1e-9);
  const frequencyAt = (position: number): number => from * 10 ** (position / perDecade);
  const sweep = sweepOf(
    setup,
    Array.from({ length: steps + 1 }, (_, i) => frequencyAt(i)),
  );
  const [phasors] = await setup.tryNominal([sweep]);
  const hertzAt = ({ position }: Spot): number => frequencyAt(position);
  return { sweep, perDecade, nominal: new Response(phasors), hertzAt };
}

function sweepOf(setup: Setup, frequencies: number[]): AcSweep {
  return { kind: 'ac', bias: biasOf(setup), source: setup.source, frequencies };
}
