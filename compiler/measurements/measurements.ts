import { fail } from '../../runtime/problems.js';
import { digitized } from './digitized.js';
import { autocorrelation, crosscorrelation, samples, slope } from './envelopes.js';
import { fourier } from './fourier.js';
import type { Measurement } from './measurement.js';
import { polynomial } from './polynomial.js';
import { dc, gain, phase, rms } from './readings.js';
import { wavelet } from './wavelet.js';

const MEASUREMENTS: Record<string, Measurement> = {
  dc,
  gain,
  phase,
  rms,
  samples,
  slope,
  autocorrelation,
  crosscorrelation,
  digitized,
  polynomial,
  fourier,
  wavelet,
};

export function measurement(name: string): Measurement {
  return MEASUREMENTS[name] ?? fail('unknown-measurement', `no measurement is called "${name}"`);
}
