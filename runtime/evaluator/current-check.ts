import type { CurrentCheck, Phasor, Upset } from '../../schemas/decomposition.js';

/** From a DC reading, or from a gain and a phase in degrees. */
export function phasorOf([size, degrees = 0]: readonly number[]): Phasor {
  const angle = (degrees * Math.PI) / 180;
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

export function times([a, b]: Phasor, [c, d]: Phasor): Phasor {
  return [a * c - b * d, a * d + b * c];
}

export function conjugate([re, im]: Phasor): Phasor {
  return [re, -im];
}

export function weightedSum(weights: readonly Phasor[], values: readonly Phasor[]): Phasor {
  const sum: Phasor = [0, 0];
  weights.forEach((weight, i) => {
    const [re, im] = times(weight, values[i]);
    sum[0] += re;
    sum[1] += im;
  });
  return sum;
}

/** `imbalance` is 1 at the edge of the window. */
export function runCheck(
  { weights, window }: Omit<CurrentCheck, 'voltages'>,
  voltages: Phasor[],
): { imbalance: number; upset: Upset } {
  const values: Phasor[] = [...voltages, [1, 0]];
  const conjugates = values.map(conjugate);
  const [allowed] = weightedSum(
    window.map((row) => weightedSum(row, conjugates)),
    values,
  );
  const excess = Math.hypot(...weightedSum(weights, values));
  const flowing = weights.reduce((sum, each, i) => sum + Math.hypot(...times(each, values[i])), 0);
  const imbalance = excess / Math.sqrt(allowed);
  return { imbalance, upset: imbalance > 1 ? (2 * excess > flowing ? 2 : 1) : 0 };
}
