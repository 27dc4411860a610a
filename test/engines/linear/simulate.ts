import { expect } from 'vitest';
import { createLinearEngine } from '../../../compiler/engines/linear/linear-engine.js';
import { nodeOf } from '../../support/circuits.js';

export const bias = { levels: [] };
const engine = createLinearEngine();

/** By default the good circuit, as it is written, seen at the node `out`. Adds `rows`. */
export async function simulate(circuit, analyses, rest = {}) {
  const batch = {
    circuit,
    analyses,
    knobs: [],
    faults: [[]],
    parts: { count: 1, values: new Float64Array() },
    probes: rest.probes ?? [voltage(circuit, 'out')],
    ...rest,
  };
  const { values, failures } = await engine.simulate(batch);
  const count = batch.faults.length * batch.parts.count;
  const width = values.length / count;
  const rows = Array.from({ length: count }, (_, row) => [
    ...values.subarray(row * width, (row + 1) * width),
  ]);
  return { rows, failures };
}

export function voltage(circuit, name) {
  return { plus: nodeOf(circuit, name), minus: 0 };
}

export function sweep(frequencies, source = 0) {
  return { kind: 'ac', bias, source, frequencies };
}

/** Each number is within a share of the largest that is expected. */
export function expectNear(found, expected, share, message = undefined) {
  expect(found.length, message).toBe(expected.length);
  const peak = Math.max(...expected.map(Math.abs));
  const error = Math.max(...found.map((value, i) => Math.abs(value - expected[i])));
  expect(error, message).toBeLessThanOrEqual(share * peak);
}
