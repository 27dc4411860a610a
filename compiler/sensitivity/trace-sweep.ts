import type { SineStimulus } from '../../schemas/program.js';
import { GOOD, type Acquisition, type Observations } from '../bench/bench.js';
import { acquisitionOf } from '../candidates/candidate.js';
import { nearestTurn, type Band } from '../limits/bounds.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { IN_PHASE, magnitudeOf, QUADRATURE } from '../stimuli/sine-trace.js';
import type { Workbench } from '../workbench.js';
import { type LogResponses, refineGrid, roughnessAt } from './refine-grid.js';
import { frequencyOf, limitsAt, type Sweep } from './sweeps.js';

/** What the nominal part reads with each fault at one frequency. `logs` are against the good one's. */
export interface TracePoint extends LogResponses {
  /** By channel and fault: -1 on the low limit, 1 on the high one, and NaN where not known. */
  positions: Float32Array[];
  /** By channel: the span of positions in which an angle makes a full turn. */
  turns: number[];
}

/** The roughness allowed where a fault is within or near its limits, and where it is far outside. */
const ALLOWED = { near: 2e-4, far: 0.05 };
const FAR_OUT = 4;
/** A response this far below the good one may be no more than rounding. */
const FAINTEST = 1e-6;

/** Follows all faults across a sweep, adding up to `extra` frequencies where any response is rough. */
export function traceSweep(
  work: Workbench,
  table: DetectionTable,
  sweep: Sweep,
  faults: readonly number[],
  extra: number,
): Promise<TracePoint[]> {
  return refineGrid(sweep.steps.map(frequencyOf), {
    measure: (frequencies) => measure(work, table, sweep, faults, frequencies),
    excessAt,
    extra,
  });
}

function excessAt(points: readonly TracePoint[], index: number): number {
  const roughness = roughnessAt(points, index);
  const signals = roughness.length / points[index].positions[0].length;
  let excess = 1;
  for (let i = 0; i < roughness.length; i++) {
    if (roughness[i] <= excess * ALLOWED.near) continue;
    const allowed = isFarOut(points, index, Math.floor(i / signals)) ? ALLOWED.far : ALLOWED.near;
    excess = Math.max(excess, roughness[i] / allowed);
  }
  return excess;
}

/** Whether a fault stays far to one side of each measurement's limits, here and next door. */
function isFarOut(points: readonly TracePoint[], index: number, fault: number): boolean {
  const { positions } = points[index];
  for (let near = Math.max(0, index - 1); near <= index + 1 && near < points.length; near++) {
    for (let channel = 0; channel < positions.length; channel++) {
      const side = Math.sign(positions[channel][fault]);
      if (points[near].positions[channel][fault] * side < FAR_OUT) return false;
    }
  }
  return true;
}

async function measure(
  { bench }: Workbench,
  table: DetectionTable,
  sweep: Sweep,
  faults: readonly number[],
  frequencies: number[],
): Promise<TracePoint[]> {
  const [model] = sweep.steps;
  const { observe } = model.plan;
  const tests = sweep.channels;
  const signalOf = tests.map(({ signal }) => observe.indexOf(signal));
  const acquisitions = frequencies.map((frequency): Acquisition => {
    const stimulus = { ...(model.setting.stimulus as SineStimulus), frequency };
    return acquisitionOf({ ...model, setting: { ...model.setting, stimulus } }, 'steady');
  });
  const reading = new Float64Array(1);
  const read = (traces: Float64Array[], channel: number): number => {
    tests[channel].feature.compute(traces[signalOf[channel]], reading, 0);
    return reading[0];
  };

  let good: Observations['signals'] = [];
  await bench.observe(acquisitions, GOOD, bench.exactly(), (_fault, _part, { signals }) => {
    good = signals;
  });
  const bands = frequencies.map((frequency, f) =>
    sweep.channels.map((channel, c) =>
      limitsAt(sweep, channel, frequency, read(good[f], c), table),
    ),
  );
  const points = frequencies.map((frequency, f) => ({
    frequency,
    logs: new Float32Array(2 * faults.length * observe.length),
    positions: tests.map(() => new Float32Array(faults.length)),
    turns: bands[f].map((band) => (band?.wrap ?? Infinity) / (band?.reach[0] ?? 1)),
  }));
  const edits = faults.map((fault) => table.faults[fault].edits);
  await bench.observe(acquisitions, edits, bench.exactly(), (fault, _part, { signals }) => {
    for (let f = 0; f < points.length; f++) {
      const { logs, positions } = points[f];
      for (let c = 0; c < tests.length; c++) {
        positions[c][fault] = positionIn(bands[f][c], read(signals[f], c));
      }
      for (let s = 0; s < observe.length; s++) {
        writeLogRatio(signals[f][s], good[f][s], logs, 2 * (fault * observe.length + s));
      }
    }
  });
  return points;
}

function positionIn(band: Band | undefined, value: number): number {
  if (!band) return NaN;
  const [low, high, reach] = [band.low[0], band.high[0], band.reach[0]];
  const middle = Number.isFinite(low) ? low + reach : high - reach;
  const position = (nearestTurn(value, middle, band.wrap) - middle) / reach;
  // Where there is only one limit, the other side has no edge.
  return Math.max(
    Number.isFinite(low) ? -1e30 : 0,
    Math.min(Number.isFinite(high) ? 1e30 : 0, position),
  );
}

function writeLogRatio(
  trace: Float64Array,
  good: Float64Array,
  logs: Float32Array,
  at: number,
): void {
  const ratio = magnitudeOf(trace) / magnitudeOf(good);
  const re = trace[IN_PHASE] * good[IN_PHASE] + trace[QUADRATURE] * good[QUADRATURE];
  const im = trace[QUADRATURE] * good[IN_PHASE] - trace[IN_PHASE] * good[QUADRATURE];
  logs[at] = ratio > FAINTEST && ratio < 1 / FAINTEST ? Math.log(ratio) : NaN;
  logs[at + 1] = Math.atan2(im, re);
}
