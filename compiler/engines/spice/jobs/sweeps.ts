/** One ngspice sweep, which serves some of a list's frequencies in a row. */
export interface Sweep {
  /** What follows `ac`, or a `noise` command's source. */
  range: string;
  /** How many points ngspice gives. */
  points: number;
  /** Which of those points are the list's next frequencies. */
  picks: number[];
}

/** How far a swept frequency may be from the one asked for, which is rounded to six digits. */
export const FREQUENCY_TOLERANCE = 1e-5;

/** Covers the frequencies, in order, with few sweeps: each sweep costs an operating point. */
export function planSweeps(frequencies: readonly number[]): Sweep[] {
  const sweeps: Sweep[] = [];
  for (let next = 0; next < frequencies.length;) {
    const rest = frequencies.slice(next);
    const startsGrid = gridSweep(rest.slice(1)) !== undefined;
    const sweep = gridSweep(rest) ?? (startsGrid ? undefined : pairSweep(rest)) ?? single(rest[0]);
    sweeps.push(sweep);
    next += sweep.picks.length;
  }
  return sweeps;
}

function gridSweep(frequencies: readonly number[]): Sweep | undefined {
  const [first, second] = frequencies;
  const perDecade = Math.round(1 / Math.log10(second / first));
  if (!(perDecade >= 1 && perDecade < 1 / FREQUENCY_TOLERANCE)) return undefined;
  const gridPoint = (index: number): number => first * 10 ** (index / perDecade);
  const offGrid = frequencies.findIndex(
    (frequency, index) => Math.abs(gridPoint(index) / frequency - 1) > 0.99 * FREQUENCY_TOLERANCE,
  );
  const points = offGrid < 0 ? frequencies.length : offGrid;
  if (points < 3) return undefined;
  // ngspice rounds the number of steps down, so the end lies a hair beyond the last point.
  const end = gridPoint(points - 1) * (1 + 1e-11);
  const picks = Array.from({ length: points }, (_, index) => index);
  return { range: `dec ${perDecade} ${first} ${end}`, points, picks };
}

/** `lin 2` gives a single point, so a pair is the two ends of three. */
function pairSweep([first, second]: readonly number[]): Sweep | undefined {
  if (!(second > first * 1.001)) return undefined;
  return { range: `lin 3 ${first} ${second}`, points: 3, picks: [0, 2] };
}

function single(frequency: number): Sweep {
  return { range: `lin 1 ${frequency} ${frequency}`, points: 1, picks: [0] };
}
