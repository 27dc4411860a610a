import { circuitOf, deviceOf, nodeOf } from '../support/circuits.js';

export const DIVIDER = 'divider\nV1 in 0 3\nR1 in out 1k\nR2 out 0 2k\nC1 out 0 1n\n';
/** The diode is reverse biased, so the divider's closed form still holds. */
export const CLAMPED = `${DIVIDER}D1 0 out clamp\n.model clamp d is=1e-16\n`;

/** R2 varies from part to part, and each fault scales R1. `volts` is the closed form. */
export function dividerCase(text = DIVIDER, faultCount = 6, partCount = 5) {
  const circuit = circuitOf(text);
  const factors = Array.from({ length: faultCount }, (_, index) => 1 + index / 4);
  const ohms = Array.from({ length: partCount }, (_, index) => 2000 + 10 * index);
  return {
    circuit,
    knobs: [{ device: deviceOf(circuit, 'R2'), parameter: 'value' }],
    campaign: {
      faults: factors.map((factor) => [
        { kind: 'scale', device: deviceOf(circuit, 'R1'), parameter: 'value', factor },
      ]),
      parts: { count: partCount, values: Float64Array.from(ohms) },
      analyses: [{ kind: 'op', bias: { levels: [] } }],
      probes: [{ plus: nodeOf(circuit, 'out'), minus: 0 }],
    },
    volts: factors.flatMap((factor) => ohms.map((r2) => (3 * r2) / (r2 + 1000 * factor))),
  };
}

export function worstError(values, volts) {
  return volts.reduce((worst, want, index) => Math.max(worst, Math.abs(values[index] - want)), 0);
}
