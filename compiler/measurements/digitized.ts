import { roundToDigits } from '../../runtime/text/format.js';
import type { Bounds } from '../limits/bounds.js';
import type { Feature, Lowered, Measurement } from './measurement.js';

/**
 * The pairs of thresholds that the compiler chooses from, in percent of the span of the good
 * parts' envelope. The first is a window around all of it.
 */
const THRESHOLDS = [
  [0, 100],
  [15, 85],
  [30, 70],
  [45, 55],
  [10, 40],
  [60, 90],
];

/** Three levels, as two comparators of a digital tester see them. */
export const digitized: Measurement = {
  bin: 10,
  features: ({ setting, signalUnit }) =>
    THRESHOLDS.map(([lower, upper]): Feature => ({
      label: `${lower}to${upper}`,
      unit: signalUnit,
      width: setting.capture!.count,
      masksEdges: true,
      compute: (observation, out, at) => out.set(observation, at),
      shape: (envelope) => levelsOf(envelope, lower / 100, upper / 100),
      lower: loweredLevels,
    })),
};

/** A sample gets the bounds of the level that its whole envelope lies in, or else none. */
function levelsOf({ low, high }: Bounds, lowerShare: number, upperShare: number): Bounds {
  const least = low.reduce(
    (found, limit) => (Number.isFinite(limit) ? Math.min(found, limit) : found),
    Infinity,
  );
  const most = high.reduce(
    (found, limit) => (Number.isFinite(limit) ? Math.max(found, limit) : found),
    -Infinity,
  );
  const [lower, upper] = [lowerShare, upperShare].map((share) =>
    roundToDigits(least + share * (most - least), 10),
  );
  const levels = { low: low.map(() => -Infinity), high: high.map(() => Infinity) };
  low.forEach((_, i) => {
    if (high[i] < lower) levels.high[i] = lower;
    else if (low[i] > upper) levels.low[i] = upper;
    else if (low[i] >= lower && high[i] <= upper) [levels.low[i], levels.high[i]] = [lower, upper];
  });
  return levels;
}

function loweredLevels({ low, high }: Bounds): Lowered {
  let lower: number | undefined;
  let upper: number | undefined;
  const levels = Array.from(low, (_, i) => {
    const level = Number.isFinite(low[i])
      ? Number.isFinite(high[i])
        ? 'M'
        : 'H'
      : Number.isFinite(high[i])
        ? 'L'
        : 'X';
    if (level === 'L') lower = high[i];
    if (level === 'M') [lower, upper] = [low[i], high[i]];
    if (level === 'H') upper = low[i];
    return level;
  });
  const thresholds: [number, number] = [lower ?? upper ?? 0, upper ?? lower ?? 0];
  return {
    low: 0,
    high: 0,
    unit: 'points',
    formula: { kind: 'mismatch', thresholds, expected: levels.join('') },
  };
}
