/** A station file: which instruments a bench has, and how they are wired to the part. */
export interface StationFile {
  version: 1;
  name?: string;
  /** By a name of your choice. Without any, the default bench is used. */
  instruments?: Record<string, InstrumentEntry>;
  /** By the source's name in the netlist. */
  sources?: Record<string, SourceEntry>;
  /** By the signal's name in the spec, such as `v(out)`. */
  signals?: Record<string, SignalEntry>;
}

export type InstrumentKind = 'generator' | 'supply' | 'smu' | 'dmm' | 'scope' | 'chamber';

export interface InstrumentEntry {
  kind: InstrumentKind;
  /**
   * A VISA resource name.
   * @minLength 1
   */
  address: string;
  /**
   * How long an answer may take, beyond the time that the measurement needs.
   * @unit s
   * @exclusiveMinimum 0
   */
  timeout?: number;
  /** The volts that it can drive or read; for a chamber, its degrees Celsius. */
  range?: { from: number | string; to: number | string };
  /**
   * The highest frequency that it drives or reads faithfully.
   * @unit Hz
   * @exclusiveMinimum 0
   */
  bandwidth?: number;
  /**
   * The highest sample rate of a generator or a scope.
   * @unit Hz
   * @exclusiveMinimum 0
   */
  sampleRate?: number;
  /**
   * The longest waveform or record of a generator or a scope.
   * @asType integer
   * @minimum 100
   */
  points?: number;
  /**
   * A scope's resolution in its high-resolution mode.
   * @asType integer
   * @minimum 6
   * @maximum 16
   */
  bits?: number;
  /**
   * A generator's output resistance as the part sees it, to be checked against the spec's.
   * @unit ohm
   * @minimum 0
   */
  resistance?: number;
  /** Which Keithley command set an SMU speaks. */
  model?: 2400 | 2450;
  /**
   * How long a part stays at a chamber's temperature before it is measured.
   * @unit s
   * @minimum 0
   */
  soak?: number;
}

/**
 * @asType integer
 * @minimum 1
 */
export type Channel = number;

export interface SourceEntry {
  /** The pin's name on a production tester. */
  pin?: string;
  instrument?: string;
  channel?: Channel;
  /** What the part gets for each unit that the instrument gives: -1 where the leads are swapped. */
  scale?: number;
  /** The compliance of a supply or an SMU: amperes for a voltage, volts for a current. */
  limit?: number | string;
  /** A scope channel that watches the source, as the reference for gain and phase. */
  monitor?: InputEntry;
}

export interface SignalEntry {
  /** The pin's name on a production tester. */
  pin?: string;
  /** Takes DC and RMS readings: a DMM, or the supply or SMU whose current this is. */
  meter?: InputEntry;
  /** Captures waveforms. */
  scope?: InputEntry;
}

export interface InputEntry {
  instrument: string;
  /** A scope's channel, or the relay of a DMM's scanner. */
  channel?: Channel;
  /** A second channel of the scope, which is subtracted from the first. */
  minus?: Channel;
  /** Volts at the instrument for each volt or ampere: a shunt's ohms, a probe's V/A, a gain. */
  scale?: number;
}

/** A station with every default filled in, and names spelt as in the program. */
export interface Station extends StationFile {
  name: string;
  instruments: Record<string, Instrument>;
  sources: Record<string, SourceWiring>;
  signals: Record<string, SignalEntry>;
}

export interface Instrument extends InstrumentEntry {
  timeout: number;
  range: { from: number; to: number };
}

export interface SourceWiring extends SourceEntry {
  limit?: number;
}
