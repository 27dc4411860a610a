import type { Parts } from '../circuit/circuit.js';
import { OPERATIONS } from '../netlist/expression/operations.js';
import { normalCdf } from '../statistics/normal.js';
import { Random } from '../statistics/random.js';
import { fail } from '../../runtime/problems.js';
import type { RandomVariable, Step, Variation } from './variation.js';

/** A tolerance is this many standard deviations of a normal variable. */
export const TOLERANCE_SIGMAS = 3;

/** Parts are worked out this many at a time, one step for all, so that each loop is tight. */
const BLOCK = 128;

type Mapping = Record<RandomVariable['distribution'], ((value: number) => number) | undefined>;

const FROM_COORDINATE: Mapping = {
  normal: undefined,
  uniform: (z) => (z === 0 ? 0 : 2 * normalCdf(z) - 1),
  'two-point': Math.sign,
};
const FROM_POSITION: Mapping = {
  normal: (position) => TOLERANCE_SIGMAS * position,
  uniform: undefined,
  'two-point': undefined,
};

export function nominalPart(variation: Variation): Parts {
  return partsAt(variation, new Float64Array(variation.variables.length), 1);
}

/** Parts `first` and on of the stream that `seed` and `purpose` name. */
export function drawParts(
  variation: Variation,
  seed: number,
  purpose: string,
  first: number,
  count: number,
): Parts {
  return partsAt(variation, drawCoordinates(variation, seed, purpose, first, count), count);
}

/** The same parts as standard-normal coordinates, at `part * variables.length + variable`. */
export function drawCoordinates(
  variation: Variation,
  seed: number,
  purpose: string,
  first: number,
  count: number,
): Float64Array {
  const width = variation.variables.length;
  const coordinates = new Float64Array(count * width);
  const random = new Random(seed, 'parts', purpose);
  for (let part = 0, at = 0; part < count; part++) {
    random.seek(first + part);
    for (let variable = 0; variable < width; variable++) coordinates[at++] = random.normal();
  }
  return coordinates;
}

/** The parts at standard-normal coordinates. A uniform variable goes through the normal's CDF. */
export function partsAt(
  variation: Variation,
  coordinates: ArrayLike<number>,
  count: number,
): Parts {
  return workOut(variation, coordinates, count, FROM_COORDINATE);
}

/** The parts at positions from -1 to 1 across each tolerance. */
export function partsInBox(
  variation: Variation,
  positions: ArrayLike<number>,
  count: number,
): Parts {
  return workOut(variation, positions, count, FROM_POSITION);
}

function workOut(
  { knobs, variables, steps, slots }: Variation,
  inputs: ArrayLike<number>,
  count: number,
  mapping: Mapping,
): Parts {
  const width = variables.length;
  const values = new Float64Array(count * knobs.length);
  const block = Math.min(BLOCK, count);
  const rows = new Float64Array((width + steps.length) * block);
  for (let first = 0; first < count; first += block) {
    const size = Math.min(block, count - first);
    for (let variable = 0; variable < width; variable++) {
      const map = mapping[variables[variable].distribution];
      for (let i = 0, row = variable * block; i < size; i++) {
        const input = inputs[(first + i) * width + variable];
        rows[row + i] = map ? map(input) : input;
      }
    }
    for (let i = 0; i < steps.length; i++) runStep(steps[i], rows, (width + i) * block, block);
    for (let knob = 0; knob < slots.length; knob++) {
      for (let i = 0, row = slots[knob] * block; i < size; i++) {
        if (!Number.isFinite(rows[row + i])) refuseDraw();
        values[(first + i) * slots.length + knob] = rows[row + i];
      }
    }
  }
  return { count, values };
}

function runStep(step: Step, rows: Float64Array, to: number, block: number): void {
  if (typeof step === 'number') return void rows.fill(step, to, to + block);
  const { operation, slots } = step;
  const [a, b, c] = [slots[0] * block, (slots[1] ?? 0) * block, (slots[2] ?? 0) * block];
  if (operation === '*') for (let i = 0; i < block; i++) rows[to + i] = rows[a + i] * rows[b + i];
  else if (operation === '+')
    for (let i = 0; i < block; i++) rows[to + i] = rows[a + i] + rows[b + i];
  else {
    const { apply } = OPERATIONS[operation];
    for (let i = 0; i < block; i++) rows[to + i] = apply(rows[a + i], rows[b + i], rows[c + i]);
  }
}

function refuseDraw(): never {
  const message = 'within the tolerances, a formula of the netlist has no finite value';
  return fail(
    'not-finite',
    message,
    undefined,
    'Look for a root or a logarithm of what may be negative.',
  );
}
