import type { Amperes, Count, Hertz, Quantity, Seconds, Volts } from './values.js';

/**
 * What the tester adds to the readings, and how long it takes. `tester: ideal` has no noise and no
 * error, and the default timing.
 * @sample
 * tester:
 *   noise: { voltage: 1mV, current: 10nA }
 *   accuracy: { voltage: 0.1% + 2mV, current: 0.5% }
 *   converter: { bits: 10, from: -10V, to: 10V }
 *   sourceResistance: 50
 *   timing: { step: 2ms, reading: 100us }
 */
export interface TesterSpec {
  /** One sigma of the random error, on each reading and each sample. */
  noise?: {
    /**
     * By default 100 uV.
     * @minimum 0
     */
    voltage?: Volts;
    /**
     * By default 10 nA.
     * @minimum 0
     */
    current?: Amperes;
    /** Of the trigger. By default 0. */
    jitter?: Seconds;
  };
  /**
   * The bound of the systematic error: a percentage of the reading, an amount, or both, as in
   * `0.1% + 2mV`. By default 0.
   */
  accuracy?:
    | Quantity
    | {
        /** Of voltages. */
        voltage?: Quantity;
        /** Of currents. */
        current?: Quantity;
      };
  /** Digitises captured voltages. */
  converter?: {
    /**
     * The resolution.
     * @maximum 32
     */
    bits: Count;
    /** The bottom of its range. */
    from: Volts;
    /** The top of its range. */
    to: Volts;
    /** The highest sample rate. */
    rate?: Hertz;
    /**
     * One sigma of its own noise.
     * @minimum 0
     */
    noise?: Volts;
  };
  /**
   * In series with each voltage source that a stimulus drives. By default 0.
   * @unit ohm
   * @minimum 0
   */
  sourceResistance?: number;
  /** The tester's own time, beside settling and capturing. */
  timing?: {
    /** To set up each step. By default 1 ms. */
    step?: Seconds;
    /** To take each reading. By default 0.2 ms. */
    reading?: Seconds;
  };
}
