import { warning } from '../../runtime/problems.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { Conditions } from '../../schemas/program.js';
import type { OperatingPoint, Transient } from '../engines/engine.js';
import type { StimulusPlan } from '../project/stimulus-plan.js';
import type { Workbench } from '../workbench.js';
import { biasAt } from './stimulus-kind.js';

/** The step response is watched for each of these times: 10 ns to 100 s. */
const WINDOWS = Array.from({ length: 11 }, (_, i) => Number(`1e${i - 8}`));
const SAMPLES = 100;
/** Solver error hides smaller shares of a step, so we measure to this one and extrapolate. */
export const MEASURED_BAND = 1e-3;
export const WANTED_BAND = 1e-4;
export const SOLVER_ERROR = { voltage: 2e-6, current: 1e-10 };
const LINEAR_SOLVER_SHARE = 1e-4;
/** A fast feed-through can die away before a slow response has begun. */
const QUIET_WINDOWS = 3;
const SHARPER = 1000;

/**
 * The seconds in which the nominal circuit's observed signals come within 0.01% of their swing,
 * after a small step of the source. Clocks stand still for DC readings. Under other stimuli they
 * run, so the circuit never comes to rest, and this gives 0.
 */
export async function findSettlingTime(
  plan: Pick<StimulusPlan, 'kind' | 'source' | 'observe' | 'place'>,
  level: number,
  conditions: Conditions | undefined,
  { project, bench, effort, warn }: Workbench,
): Promise<number> {
  const readsLevels = plan.kind === 'dc' || plan.kind === 'sweep';
  const clocks = project.sources.filter(({ role }) => role === 'clock');
  if (clocks.length > 0 && !readsLevels) return 0;
  const held = Object.fromEntries(clocks.map((clock) => [clock.name, clock.level]));
  const drive = bench.drive(plan.source, {
    ...conditions,
    levels: { ...held, ...conditions?.levels },
  });
  const least = bench.source(plan.source).kind === 'voltage' ? 1 : 1e-4;
  const stepped = level + 0.01 * Math.max(Math.abs(level), least);
  const end: OperatingPoint = { kind: 'op', bias: biasAt(drive, stepped) };
  const signals = plan.observe.length;
  const timesAfter = async (
    edgeIn: (window: number) => number,
  ): Promise<(number | undefined)[]> => {
    const watches = WINDOWS.map((window): Transient => {
      const interval = window / SAMPLES;
      const wave = {
        shape: 'lines' as const,
        times: [0, edgeIn(window)],
        levels: [level, stepped],
      };
      return { kind: 'transient', ...drive, wave, start: interval, interval, count: SAMPLES };
    });
    const { values } = await bench.runNominal([end, ...watches], plan.observe);
    return plan.observe.map((name, signal) => {
      const distances = WINDOWS.map((_, window) => {
        const at = signals + (window * signals + signal) * SAMPLES;
        return values.slice(at, at + SAMPLES).map((value) => Math.abs(value - values[signal]));
      });
      const error = SOLVER_ERROR[bench.signal(name).kind];
      return timeToSettle(distances, error * (effort.cheap ? LINEAR_SOLVER_SHARE : 1));
    });
  };

  // A slow edge hardly rings a sharp resonance, and no transient confirms a DC reading later.
  // On a SPICE engine a fast edge is dear in a long window, so it gets one only where it counts.
  const found = await timesAfter(
    readsLevels && effort.cheap ? () => slowEdge(WINDOWS[0]) : slowEdge,
  );
  const longest = Math.max(...found.map((time) => time ?? 0));
  const mayRing = readsLevels && !effort.cheap && longest > 0;
  const rung = mayRing ? await timesAfter((window) => sharpEdge(window, longest)) : found;

  const times = plan.observe.map((name, signal) => {
    const time = found[signal] && Math.max(found[signal], rung[signal] ?? 0);
    if (time === undefined) {
      const message = `${name} was not seen to settle after a step of ${plan.source}`;
      warn(warning('no-settling-time', message, plan.place, 'Give the stimulus a `settle` time.'));
    }
    return time ?? 0;
  });
  return roundToDigits((Math.max(...times) * Math.log(WANTED_BAND)) / Math.log(MEASURED_BAND), 2);
}

function slowEdge(window: number): number {
  return window / SAMPLES / 2;
}

/** For the windows in which a response that seemed to take `time` may really settle. */
function sharpEdge(window: number, time: number): number {
  return slowEdge(window) / (window > time && window <= 100 * time ? SHARPER : 1);
}

/** `distances` holds each window's distances from the final value. */
function timeToSettle(distances: Float64Array[], solverError: number): number | undefined {
  let swing = 0;
  const outsideUntil = distances.map((window, i) => {
    // Only a shorter window's swing counts: an oscillation that grows must not widen the band.
    swing = Math.max(swing, window[0], ...(distances[i - 1] ?? []));
    const band = Math.max(MEASURED_BAND * swing, solverError);
    return window.findLastIndex((distance) => !(distance <= band)) + 1;
  });
  const isQuiet = (samples: number): boolean => samples <= 0.7 * SAMPLES;
  const first = outsideUntil.findIndex((_, i) =>
    outsideUntil.slice(i, i + QUIET_WINDOWS).every(isQuiet),
  );
  if (first < 0) return undefined;
  return outsideUntil[first] === 0 && first === 0
    ? 0
    : ((outsideUntil[first] + 1) * WINDOWS[first]) / SAMPLES;
}
