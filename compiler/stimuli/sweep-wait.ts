import { warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { Transient } from '../engines/engine.js';
import type { SweepPlan } from '../project/stimulus-plan.js';
import { MEASURED_BAND, SOLVER_ERROR, WANTED_BAND } from './settling.js';
import { sineCapture } from './sine-setting.js';
import { RMS, SINE_TRACE_WIDTH, sineReducer } from './sine-trace.js';
import type { Search } from './stimulus-kind.js';

/** How many periods of a tone we watch, at first and at most. */
const WATCHED = { least: 8, most: 512 };

/**
 * The whole periods after which a tone's RMS is within 0.01% of where it ends, in seconds. The
 * tester comes to each amplitude from the last one, and the simulation from rest: only a wait that
 * outlasts both starts makes them agree. A small step's settling time will not do, since an
 * overdriven circuit may take longer, and a slow pole may not show in a fast tone at all.
 */
export async function findToneWait(
  plan: SweepPlan,
  levels: number[],
  frequency: number,
  search: Search,
): Promise<number> {
  const tried = [levels.find(Boolean)!, levels[levels.length >> 1], levels[levels.length - 1]];
  const expected = Math.ceil(2 * search.settlingTime * frequency);
  for (let periods = Math.max(WATCHED.least, expected); ; periods *= 4) {
    const watched = Math.min(periods, WATCHED.most);
    const unsettled = await unsettledPeriods(plan, [...new Set(tried)], frequency, watched, search);
    const wait = Math.ceil(
      (Math.max(1, unsettled) * Math.log(WANTED_BAND)) / Math.log(MEASURED_BAND),
    );
    if (unsettled <= watched / 2) return wait / frequency;
    if (watched < WATCHED.most) continue;
    // On the linear engine a long wait costs nothing to simulate.
    if (search.effort.cheap && expected > watched) return Math.ceil(expected / 2) / frequency;

    const message = `at ${formatQuantity(frequency, 'Hz')}, the response to "${plan.name}" was not seen to settle in ${watched} periods`;
    search.warn(warning('not-settled', message, plan.place, 'Give the stimulus a `settle` time.'));
    return watched / frequency;
  }
}

/** How many periods pass before every signal's RMS stays near its last, at every amplitude. */
async function unsettledPeriods(
  { source, observe, offset }: SweepPlan,
  amplitudes: number[],
  frequency: number,
  periods: number,
  { bench, conditions }: Search,
): Promise<number> {
  const { interval, count } = sineCapture(frequency);
  const analyses = amplitudes.map((amplitude): Transient => {
    const wave = { shape: 'sine' as const, amplitude, offset, frequency };
    const window = { start: interval, interval, count: count * periods };
    return { kind: 'transient', ...bench.drive(source, conditions), wave, ...window };
  });
  const { values } = await bench.runNominal(analyses, observe);
  const reduce = sineReducer(frequency, interval, interval, count);
  const trace = new Float64Array(SINE_TRACE_WIDTH);
  const runs = amplitudes.flatMap(() => observe);
  const unsettled = runs.map((signal, run) => {
    const readings = Array.from({ length: periods }, (_, period) => {
      reduce(values, (run * periods + period) * count, trace);
      return trace[RMS];
    });
    const last = readings[periods - 1];
    const band = Math.max(MEASURED_BAND * last, SOLVER_ERROR[bench.signal(signal).kind]);
    return readings.findLastIndex((reading) => Math.abs(reading - last) > band) + 1;
  });
  return Math.max(...unsettled);
}
