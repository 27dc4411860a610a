import { roundToDigits } from '../../../runtime/text/format.js';
import type { Analysis } from '../../engines/engine.js';
import { biasAt } from '../../stimuli/stimulus-kind.js';
import type { Gauge, GaugeMaker, Reading, Setup } from './gauge.js';

/** Without a duration, the nominal part is watched for each of these times: 10 ns to 100 s. */
const WINDOWS = Array.from({ length: 11 }, (_, i) => Number(`1e${i - 8}`));
/** Other parts are then watched this many times as long as the nominal one needs. */
const ROOM = 3;
const SAMPLES = { least: 600, most: 20_000, inNominalTime: 200 };
/** The input's edge, as a share of the time between samples. */
const EDGE_SHARE = 0.1;
const SLEW = { from: 0.1, to: 0.9 };
const DEFAULT_BAND = 0.01;

/** A step response: where it starts, where it ends for ever, and the samples from time 0 on. */
interface Step {
  start: number;
  end: number;
  samples: Float64Array;
  interval: number;
}

/** `time` is how long the response had to be watched. */
type Reader = (step: Step, setup: Setup) => Reading & { time: number };

export const slewRate = stepped((step) => {
  const [early, late] = [SLEW.from, SLEW.to].map((share) => timeToReach(step, share));
  const watched = (step.samples.length - 1) * step.interval;
  const swing = (SLEW.to - SLEW.from) * Math.abs(step.end - step.start);
  if (early === undefined || late === undefined) {
    const cutOff = 'the output does not make 90% of a step within the duration';
    return { value: swing / watched, time: watched, cutOff };
  }
  return { value: swing / (late - early), time: late };
});

export const settlingTime = stepped(({ start, end, samples, interval }, { plan }) => {
  const distances = samples.map((sample) => Math.abs(sample - end));
  const furthest = distances.reduce((a, b) => Math.max(a, b));
  const within = plan.within ?? DEFAULT_BAND;
  // An output that comes back to where it began, as a band-pass's does, is held to its peak.
  const swing = Math.abs(end - start) > within * furthest ? Math.abs(end - start) : furthest;
  const last = distances.findLastIndex((distance) => distance > within * swing);
  // A ringing output may be passing through the band just as the watch ends.
  if (last < 0 || last >= 0.9 * (samples.length - 1)) {
    const time = (samples.length - 1) * interval;
    return { value: time, time, cutOff: 'the output does not settle within the duration' };
  }
  const edge = end + Math.sign(samples[last] - end) * within * swing;
  const time = (last + (samples[last] - edge) / (samples[last] - samples[last + 1])) * interval;
  return { value: time, time };
});

function timeToReach({ start, end, samples, interval }: Step, share: number): number | undefined {
  const level = start + share * (end - start);
  const i = samples.findIndex((sample) => (sample - level) * (end - start) > 0);
  if (i < 1) return undefined;
  return (i - (samples[i] - level) / (samples[i] - samples[i - 1])) * interval;
}

function stepped(reader: Reader): GaugeMaker {
  return async (setup) => {
    const { plan } = setup;
    const time = await nominalTime(setup, reader);
    const limit = plan.kind === 'settling-time' ? (plan.max ?? plan.min!) : 0;
    const duration = plan.duration ?? roundToDigits(Math.max(ROOM * time, 1.5 * limit), 2);
    const wanted = Math.round((SAMPLES.inNominalTime * duration) / time);
    return watch(setup, reader, duration, Math.max(SAMPLES.least, Math.min(SAMPLES.most, wanted)));
  };
}

/** From the first window that holds the response, and that the next longer one bears out. */
async function nominalTime(setup: Setup, reader: Reader): Promise<number> {
  let found: { time: number; window: number } | undefined;
  for (const window of WINDOWS) {
    const { analyses, read } = watch(setup, reader, window, SAMPLES.least);
    const { time, cutOff } = read(await setup.tryNominal(analyses));
    if (found && time <= found.window) return found.time;
    found = cutOff ? undefined : { time, window };
  }
  return found?.time ?? WINDOWS[WINDOWS.length - 1];
}

function watch(
  setup: Setup,
  reader: Reader,
  duration: number,
  steps: number,
): Pick<Gauge, 'analyses'> & { read(results: Float64Array[]): ReturnType<Reader> } {
  const { bias, source, plan } = setup;
  const { from, to } = plan.step!;
  const interval = duration / steps;
  const wave = { shape: 'lines' as const, times: [0, EDGE_SHARE * interval], levels: [from, to] };
  const analyses: Analysis[] = [
    { kind: 'op', bias: biasAt(setup, to) },
    { kind: 'transient', bias, source, wave, start: 0, interval, count: steps + 1 },
  ];
  return {
    analyses,
    read: ([[end], samples]: Float64Array[]) =>
      reader({ start: samples[0], end, samples, interval }, setup),
  };
}
