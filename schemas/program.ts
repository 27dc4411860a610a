import type { Decomposition } from './decomposition.js';
import type { Dictionary } from './dictionary.js';

/** A test program: `program.json`. Values are in SI base units, and phase is in degrees. */
export interface Program {
  format: 1;
  name: string;
  /** SHA-256, in hex, of the program's canonical JSON without this field. */
  checksum: string;
  /** The circuit's top-level sources: what the tester must drive, power or sense. */
  sources: Source[];
  signals: Signal[];
  /** In degrees Celsius, for a step that names none. Absent, it is SPICE's 27. */
  temperature?: number;
  /** The bins of a part that passes, and of one whose readings cannot be trusted. */
  bins: { pass: number; error: number };
  /** In the order in which they run. */
  steps: Step[];
  /** What each modelled fault looks like, where the goal is to diagnose. */
  dictionary?: Dictionary;
  /** How a failing part's faulty subnetworks are found, where the spec has a decomposition. */
  decomposition?: Decomposition;
}

export interface Source {
  /** As the netlist spells it. */
  name: string;
  kind: 'voltage' | 'current';
  /** `sense` is a 0 V source, there to measure a current; `clock` runs a waveform of its own. */
  role: 'stimulus' | 'supply' | 'sense' | 'clock';
  /** The plus and the minus node. */
  nodes: [string, string];
  /** The DC level wherever a step sets no other. */
  level: number;
  /** A clock's SPICE waveform, such as `pulse` and its arguments. It restarts with each step. */
  waveform?: { shape: string; values: number[] };
  /** The tester's output resistance that the limits assume. */
  resistance?: number;
}

export type Signal =
  | { name: string; kind: 'voltage'; nodes: [string, string] }
  /** SPICE's sign: positive into the source's plus node, so a supply that delivers reads negative. */
  | { name: string; kind: 'current'; source: string };

/** One setting of the stimulus. The part starts at rest, with the stimulus at its first value. */
export interface Setting {
  stimulus: Stimulus;
  conditions?: Conditions;
  /** Seconds that the part needs to come to rest at the stimulus's first value, before it starts. */
  rest?: number;
  /** Seconds from the start of the stimulus to the first reading. */
  settle: number;
  /** When the signals are sampled. A `dc` step and a `sweep` have none. */
  capture?: Capture;
}

/** A setting and the tests that share its capture. */
export interface Step extends Setting {
  id: string;
  /** Tester time: setting up, settling, capturing and reading. */
  seconds: number;
  /** Runs only on a part that has failed, to diagnose it. Its tests never change a verdict. */
  diagnostic?: boolean;
  tests: Test[];
}

export interface Conditions {
  /** In degrees Celsius. */
  temperature?: number;
  /** DC levels of other sources, by name: supplies, and further inputs. */
  levels?: Record<string, number>;
}

/** Sample `i` is taken `settle + i * interval` seconds after the stimulus starts. */
export interface Capture {
  interval: number;
  count: number;
}

export type Stimulus = DcStimulus | SineStimulus | PrbsStimulus | PulseStimulus | SweepStimulus;

export interface DcStimulus {
  kind: 'dc';
  source: string;
  level: number;
}

/**
 * `offset + amplitude * sin(2 pi frequency t)`, captured over whole periods. `gain` and `phase`
 * are the fundamental's against the source's; `rms` is AC-coupled; `dc` is the mean.
 */
export interface SineStimulus {
  kind: 'sine';
  source: string;
  /** Peak, as in SPICE. */
  amplitude: number;
  offset: number;
  frequency: number;
}

/** A maximal-length sequence, repeated. Each change of level starts on a bit boundary. */
export interface PrbsStimulus {
  kind: 'prbs';
  source: string;
  low: number;
  high: number;
  length: number;
  bitRate: number;
  samplesPerBit: number;
  edgeTime: number;
  /** The shift register's feedback taps, and its first state. */
  taps: number[];
  seed: number;
  /** One period, as `0` and `1`, so that no tester has to rebuild it. */
  bits: string;
}

/** Starts at `low`; rises at the start of each period, and falls `duty` of a period later. */
export interface PulseStimulus {
  kind: 'pulse';
  source: string;
  low: number;
  high: number;
  period: number;
  duty: number;
  /** How many periods are captured. */
  periods: number;
  sampleRate: number;
  edgeTime: number;
}

/**
 * Steps through `levels`, waiting `settle` at each; the capture is one reading for each level.
 * Without a frequency the levels are DC and so are the readings. With one, they are peak
 * amplitudes of a sine around `offset`, and the readings are AC-coupled RMS.
 */
export interface SweepStimulus {
  kind: 'sweep';
  source: string;
  levels: number[];
  frequency?: number;
  offset?: number;
}

/** Passes where `low <= value <= high`. A limit of null is no limit. */
export interface Test {
  number: number;
  name: string;
  signal: string;
  measure: string;
  low: number | null;
  high: number | null;
  unit: string;
  bin: number;
  /** For an angle, 360: whole turns are added to bring the value nearest to the limits. */
  wrap?: number;
  /** How the value comes from captured samples. Without it, the value is a reading. */
  formula?: Formula;
  /** What simulated good parts gave, noise included. */
  expected?: { mean: number; sigma: number };
  /** The datasheet performance that this test decides. */
  performance?: string;
}

export type Formula = DotFormula | EnvelopeFormula | MismatchFormula;

/** `offset` plus weighted sums of captures, of this step or of earlier ones. */
export interface DotFormula {
  kind: 'dot';
  offset: number;
  terms: { step: string; signal: string; weights: number[] }[];
}

/** How many points of the transformed capture lie outside their bounds. Null is no bound. */
export interface EnvelopeFormula {
  kind: 'envelope';
  transform?: Transform;
  low: (number | null)[];
  high: (number | null)[];
}

/** Turns a capture `x` of `n` samples into points `y`. Indices wrap around. */
export type Transform =
  /** `y[i] = (x[i + 1] - x[i]) * scale`, for `n - 1` points. */
  | { kind: 'difference'; scale: number }
  /** `y[k]` is the mean over `i` of `r[i] * x[i + lags[k]]`; `r` is `reference`, or else `x`. */
  | { kind: 'correlation'; lags: number[]; reference?: number[] };

/**
 * How many samples are not at their expected level: `L` is below `thresholds[0]`, `H` is above
 * `thresholds[1]`, `M` is neither, and `X` is not compared.
 */
export interface MismatchFormula {
  kind: 'mismatch';
  thresholds: [number, number];
  expected: string;
}
