import { fail } from '../../runtime/problems.js';
import type { Measurement } from './measurement.js';
import { dc, gain, phase, rms } from './readings.js';

const MEASUREMENTS: Record<string, Measurement> = {
  dc,
  gain,
  phase,
  rms,
};

export function measurement(name: string): Measurement {
  return MEASUREMENTS[name] ?? fail('unknown-measurement', `no measurement is called "${name}"`);
}
