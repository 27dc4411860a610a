import { warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import { unitOf } from '../bench/binding.js';
import type { NoiseSweep, Transient } from '../engines/engine.js';
import type { SinePlan } from '../project/stimulus-plan.js';
import { logChoices } from './choices.js';
import { sineCapture } from './sine-setting.js';
import { magnitudeOf, RMS, SINE_TRACE_WIDTH, sineReducer } from './sine-trace.js';
import { smallSignalResponses } from './small-signal.js';
import { biasAt, type Search } from './stimulus-kind.js';

/** Signal over noise, as a ratio of RMS values: beyond 80 dB more is of no use. */
const AMPLE_SIGNAL = 1e4;
/** Below 20 dB, the least that Spinks et al. accept, we warn. */
const LEAST_SIGNAL = 10;
/** All that is not the fundamental, as a share of it. */
const MOST_DISTORTION = 0.05;
const SETTLING_PERIODS = 8;

/** Where one observed signal responds most. */
interface Peak {
  signal: string;
  frequency: number;
  offset: number;
  gain: number;
}

/** The smallest amplitude that lifts every signal well above its noise, short of distortion. */
export async function searchAmplitude(
  plan: SinePlan,
  range: { from: number; to: number },
  offsets: number[],
  frequencies: number[],
  search: Search,
): Promise<number> {
  const peaks = await findPeaks(plan, offsets, frequencies, search);
  const ladder = logChoices(range, 3, 1);
  if (peaks.length === 0) return ladder[0];
  const noises = await Promise.all(peaks.map((peak) => noiseAt(plan, peak, frequencies, search)));
  const ratios = peaks.map(({ gain }, i) => (gain * Math.SQRT1_2) / noises[i]);

  const ample = ladder.findIndex((amplitude) => amplitude * Math.min(...ratios) >= AMPLE_SIGNAL);
  let chosen = ample < 0 ? ladder.length - 1 : ample;
  const clearest = peaks[ratios.indexOf(Math.max(...ratios))];
  if (!search.effort.cheap) {
    const distortions = await distortionsAt(plan, clearest, ladder.slice(0, chosen + 1), search);
    const firstDistorted = distortions.findIndex((share) => !(share <= MOST_DISTORTION));
    if (firstDistorted >= 0) chosen = Math.max(0, firstDistorted - 1);
  }

  if (ladder[chosen] * Math.max(...ratios) < LEAST_SIGNAL) {
    const amplitude = formatQuantity(ladder[chosen], unitOf(search.bench.source(plan.source)));
    const message = `at ${amplitude}, the response to "${plan.name}" is less than 20 dB above the noise`;
    search.warn(
      warning(
        'weak-signal',
        message,
        plan.place,
        'A larger amplitude distorts, or is out of range.',
      ),
    );
  }
  return ladder[chosen];
}

async function findPeaks(
  plan: SinePlan,
  offsets: number[],
  frequencies: number[],
  search: Search,
): Promise<Peak[]> {
  const responses = await smallSignalResponses(plan, offsets, frequencies, search);
  return plan.observe.flatMap((signal, s) => {
    const points = offsets.flatMap((offset, o) =>
      responses[o][s].map(({ re, im }, f) => ({
        signal,
        offset,
        frequency: frequencies[f],
        gain: Math.hypot(re, im),
      })),
    );
    return points
      .filter(({ gain }) => gain > 0)
      .sort((a, b) => b.gain - a.gain)
      .slice(0, 1);
  });
}

/** The tester's noise and the circuit's own, the latter from DC up to the highest test frequency. */
async function noiseAt(
  plan: SinePlan,
  peak: Peak,
  tones: number[],
  search: Search,
): Promise<number> {
  const { bench, project, conditions } = search;
  const drive = bench.drive(plan.source, conditions);
  const band = { from: Math.min(...tones) / 10, to: Math.max(...tones) };
  const frequencies = logChoices(band, 5, 6);
  const sweep: NoiseSweep = {
    kind: 'noise',
    bias: biasAt(drive, peak.offset),
    source: drive.source,
    frequencies,
  };
  const { values } = await bench.runNominal([sweep], [peak.signal]);
  const power = frequencies.reduce((sum, frequency, i) => {
    const density = i === 0 ? values[0] ** 2 : (values[i] ** 2 + values[i - 1] ** 2) / 2;
    return sum + density * (frequency - (frequencies[i - 1] ?? 0));
  }, 0);
  const tester = project.tester.noise[bench.signal(peak.signal).kind];
  return Math.max(Number.MIN_VALUE, Math.hypot(tester, Math.sqrt(power) || 0));
}

async function distortionsAt(
  plan: SinePlan,
  peak: Peak,
  amplitudes: number[],
  search: Search,
): Promise<number[]> {
  const { offset, frequency } = peak;
  const { interval, count } = sineCapture(frequency);
  const start = SETTLING_PERIODS / frequency;
  const drive = search.bench.drive(plan.source, search.conditions);
  const analyses = amplitudes.map((amplitude): Transient => {
    const wave = { shape: 'sine' as const, amplitude, offset, frequency };
    return { kind: 'transient', ...drive, wave, start, interval, count };
  });
  const { values } = await search.bench.runNominal(analyses, [peak.signal]);
  const reduce = sineReducer(frequency, start, interval, count);
  const trace = new Float64Array(SINE_TRACE_WIDTH);
  return amplitudes.map((_, i) => {
    reduce(values, i * count, trace);
    const fundamental = magnitudeOf(trace) * Math.SQRT1_2;
    return Math.sqrt(Math.max(0, trace[RMS] ** 2 - fundamental ** 2)) / fundamental;
  });
}
