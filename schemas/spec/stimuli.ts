import type { LogicSpec } from './dc-methods.js';
import type { StimulusLimits } from './limits.js';
import type {
  Bin,
  Celsius,
  ChoiceOf,
  Count,
  Duration,
  Hertz,
  Name,
  OneOrMore,
  OpenShare,
  Quantity,
  Seconds,
  SignalName,
} from './values.js';

export type StimulusSpec = DcSpec | SineSpec | PrbsSpec | PulseSpec | SweepSpec;

/**
 * The temperature and the other sources' levels. Every combination is a candidate; a list of such
 * mappings names the combinations one by one. A stimulus's own conditions go over the spec's.
 * @title conditions
 * @sample
 * conditions:
 *   temperature: 85°C
 *   levels: { Vdd: [4.5V, 5.5V] }
 */
export interface ConditionsSpec {
  /** By default the netlist's own. */
  temperature?: OneOrMore<Celsius>;
  /** DC levels by source. By default the netlist's own. */
  levels?: Record<string, OneOrMore<Quantity>>;
}

/**
 * The keys that every kind of stimulus has.
 * @sample
 * stimuli:
 *   tone:
 *     kind: sine
 *     source: Vin
 *     frequency: 1kHz
 *     observe: [v(out), 'v(in,sum)']
 *     measure: [gain, phase]
 *     limits: { gain: { within: 5% }, phase: { within: 3deg } }
 *     conditions: { temperature: [25, 85] }
 *     bin: 12
 */
export interface StimulusBase {
  /** The signals to read. */
  observe: OneOrMore<SignalName>;
  /** A rule in place of the decision's, for all measurements or under a measurement's name. */
  limits?: StimulusLimits | 'corners';
  /** Conditions of its own. */
  conditions?: OneOrMore<ConditionsSpec>;
  /** The wait before the first reading. By default the compiler finds it. */
  settle?: Seconds;
  /** The bin of a part that fails one of its tests. */
  bin?: Bin;
}

interface Driven extends StimulusBase {
  /** The top-level source that the tester takes over. */
  source: Name;
}

/**
 * A DC level on one source, or on several at once.
 * @sample
 * stimuli:
 *   transfer: { kind: dc, source: Vin, level: [-3V, 0V, 3V], observe: [v(out), i(Vdd)] }
 *   margins: { kind: dc, levels: { Vin: [-1V, 1V], Vdd: [4.5V, 5.5V] }, observe: v(out) }
 */
export interface DcSpec extends StimulusBase {
  kind: 'dc';
  /** The top-level source that the tester takes over. */
  source?: Name;
  /** By default the source's own level. */
  level?: ChoiceOf<Quantity>;
  /** Levels by source, in place of `source` or beside it. Every combination is a candidate. */
  levels?: Record<string, OneOrMore<Quantity>>;
  /** The outputs' logic levels. With them, the steps are the stuck-at vectors of a K-map. */
  logic?: LogicSpec;
  /** By default `dc`. */
  measure?: OneOrMore<'dc'>;
}

/**
 * A tone.
 * @sample
 * stimuli:
 *   ripple:
 *     kind: sine
 *     source: Vin
 *     amplitude: 250mV
 *     offset: [-3V, 0V, 3V]
 *     frequency: { from: 1kHz, to: 1MHz }
 *     observe: [v(out), i(Vdd)]
 *     measure: [rms]
 */
export interface SineSpec extends Driven {
  kind: 'sine';
  /** The tone's frequency. */
  frequency: ChoiceOf<Hertz>;
  /** Peak. By default the compiler searches three decades, up to 1 V or 1 mA. */
  amplitude?: ChoiceOf<Quantity>;
  /** By default the source's own level. */
  offset?: ChoiceOf<Quantity>;
  /** By default `gain`. */
  measure?: OneOrMore<'gain' | 'phase' | 'rms' | 'dc'>;
}

interface TwoLevels extends Driven {
  /** The low level. */
  low: Quantity;
  /** The high level. */
  high: Quantity;
  /** The rise and fall time. By default the compiler takes a short one. */
  edgeTime?: Duration;
}

/**
 * A maximal-length pseudo-random bit sequence.
 * @sample
 * stimuli:
 *   pattern:
 *     kind: prbs
 *     source: Vin
 *     low: -1V
 *     high: 1V
 *     length: [15, 31, 63]
 *     bitRate: { from: 5kHz, to: 50kHz }
 *     observe: v(out)
 *     measure: [samples, slope]
 */
export interface PrbsSpec extends TwoLevels {
  kind: 'prbs';
  /** Bits in one period: 2^n - 1, for n from 3 to 16. By default a choice from 15 to 255. */
  length?: ChoiceOf<Count>;
  /** Bits in a second. */
  bitRate: ChoiceOf<Hertz>;
  /**
   * By default 10, or fewer where the capture would have more than 20,000 samples.
   * @maximum 1000
   */
  samplesPerBit?: Count;
  /** By default `samples`. */
  measure?: OneOrMore<'samples' | 'slope' | 'autocorrelation' | 'crosscorrelation' | 'digitized'>;
}

/**
 * A train of pulses.
 * @sample
 * stimuli:
 *   edge:
 *     kind: pulse
 *     source: Vin
 *     low: 0V
 *     high: 3.3V
 *     period: [200us, 400us]
 *     duty: [10%, 52.5%]
 *     periods: 4
 *     sampleRate: 40kHz
 *     observe: v(out)
 *     measure: wavelet
 */
export interface PulseSpec extends TwoLevels {
  kind: 'pulse';
  /** From one rising edge to the next. */
  period: ChoiceOf<Duration>;
  /** The share of a period spent high. By default 50%. */
  duty?: ChoiceOf<OpenShare>;
  /**
   * How many periods are captured. By default 1.
   * @maximum 10000
   */
  periods?: Count;
  /** By default the converter's rate, or else 32 samples in the shortest period. */
  sampleRate?: ChoiceOf<Hertz>;
  /** By default `samples`. */
  measure?: OneOrMore<'samples' | 'fourier' | 'wavelet'>;
}

/**
 * @unit Hz
 * @minimum 0
 */
type HertzOrDc = number;

/**
 * A sweep of the DC level, or of a tone's amplitude, to which a polynomial is fitted.
 * @sample
 * stimuli:
 *   curve: { kind: sweep, source: Vin, from: -3V, to: 3V, points: 21, degree: 5, observe: v(out) }
 */
export interface SweepSpec extends Driven {
  kind: 'sweep';
  /** The first level or amplitude. */
  from: Quantity;
  /** The last one. */
  to: Quantity;
  /**
   * By default 21.
   * @maximum 10000
   */
  points?: Count;
  /**
   * Of the polynomial. By default 3.
   * @maximum 20
   */
  degree?: Count;
  /** The polynomial is in powers of the level less this one, such as the bias. By default 0. */
  around?: Quantity;
  /** Without it, or at 0 Hz, the DC level is swept; else the amplitude of a tone. */
  frequency?: ChoiceOf<HertzOrDc>;
  /** The tone's DC level. By default the source's own. */
  offset?: Quantity;
  /** By default `polynomial`. */
  measure?: OneOrMore<'polynomial'>;
}
