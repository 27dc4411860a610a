import type { Instrument, InstrumentKind } from '../../schemas/station.js';

type Ratings = Omit<Instrument, 'kind' | 'address'>;

const timeout = 10;

/** The ratings of the instruments whose commands the emitted programs speak. */
export const INSTRUMENT_DEFAULTS: Record<InstrumentKind, Ratings> = {
  generator: {
    timeout,
    range: { from: -10, to: 10 },
    bandwidth: 20e6,
    sampleRate: 250e6,
    points: 1e6,
  },
  supply: { timeout, range: { from: 0, to: 25 } },
  smu: { timeout, range: { from: -200, to: 200 }, model: 2400 },
  dmm: { timeout, range: { from: -1000, to: 1000 }, bandwidth: 300e3 },
  scope: {
    timeout,
    range: { from: -40, to: 40 },
    bandwidth: 70e6,
    sampleRate: 1e9,
    points: 1e6,
    bits: 8,
  },
  chamber: { timeout, range: { from: -80, to: 225 }, soak: 30 },
};

/** The compliance where a station gives none: amperes for a voltage source, volts for a current. */
export const DEFAULT_LIMIT = { voltage: 1, current: 20 };

/** The smallest sine that a generator gives into a high impedance, in volts peak. */
export const SMALLEST_AMPLITUDE = 1e-3;

/** A DMM's slowest AC filter passes nothing below this. */
export const LOWEST_AC_FREQUENCY = 3;
