import type { DcDictionarySpec, DecompositionSpec } from './dc-methods.js';
import type { FaultRule } from './faults.js';
import type { LimitsSpec } from './limits.js';
import type { PerformanceSpec } from './performances.js';
import type { ConditionsSpec, StimulusSpec } from './stimuli.js';
import type { TesterSpec } from './tester.js';
import type {
  Bin,
  Count,
  Name,
  OneOrMore,
  OpenShare,
  Path,
  Pattern,
  Quantity,
  Share,
} from './values.js';
import type { ProcessSpec, ToleranceSpec } from './variation.js';

/**
 * What to test, and how. It needs `faults`, `performances` or both, unless the goal is to grade.
 * @title a spec
 * @sample
 * version: 1
 * circuit: { netlist: cmos-lowpass.cir }
 * tolerances:
 *   - { on: [R*, C*], by: 1% }
 * faults:
 *   - { kind: open, on: [R*, C*] }
 * stimuli:
 *   tone: { kind: sine, source: Vin, frequency: { from: 10Hz, to: 100kHz }, observe: v(out) }
 * targets: [pyvisa]
 */
export interface Spec {
  /** Of this format. */
  version: 1;
  /** The program's name. By default the spec's file name. */
  name?: Name;
  /**
   * Of every random draw. By default 1.
   * @asType integer
   * @minimum 0
   * @maximum 4294967295
   */
  seed?: number;
  /** The netlist. */
  circuit: CircuitSpec;
  /** How good parts vary. */
  tolerances?: ToleranceSpec[];
  /** Spread from the netlist's libraries. */
  process?: ProcessSpec;
  /** Rules that list the defects. */
  faults?: FaultRule[];
  /** A CSV file of fault ids and weights, which go over the rules': see [Faults](faults.md). */
  weights?: Path;
  /**
   * What the tester may apply, by name.
   * @minProperties 1
   */
  stimuli: Record<string, StimulusSpec>;
  /** For every stimulus and performance. */
  conditions?: OneOrMore<ConditionsSpec>;
  /** Datasheet limits, by name. */
  performances?: Record<string, PerformanceSpec>;
  /** Its noise, accuracy and speed. */
  tester?: TesterSpec | 'ideal';
  /** The limits and the goal. */
  decision?: DecisionSpec;
  /** The DC fault dictionary, and the nodes that it may add. */
  dcDictionary?: DcDictionarySpec;
  /** The subnetworks among which a failing part's faults are located. */
  decomposition?: DecompositionSpec;
  /** How much is simulated. */
  sampling?: SamplingSpec;
  /** Bins and test numbers. */
  binning?: BinningSpec;
  /** The programs to emit. A path, such as `./my-tester`, is a folder of templates. */
  targets?: Name | (Name | TemplatesSpec)[];
  /** The file that maps sources and signals to instruments. */
  station?: Path;
}

/**
 * The netlist, and how to read it.
 * @sample
 * circuit:
 *   netlist: cmos-lowpass.cir
 *   dialect: ngspice
 */
export interface CircuitSpec {
  /** Relative to the spec, as every path is. */
  netlist: Path;
  /** By default it is detected. */
  dialect?: 'ngspice' | 'ltspice' | 'pspice' | 'hspice';
  /** Values for top-level `.param`s, in place of the netlist's. */
  params?: Record<string, Quantity>;
  /** Subcircuits that wrap one device each, beside those detected. `'!name'` is not one. */
  wrappers?: OneOrMore<Pattern>;
}

/**
 * How the limits are set, and what the program must achieve.
 * @sample
 * decision:
 *   limits: { yieldLoss: 0.5% }
 *   goal: diagnose
 *   diagnoseBy: part
 *   defectRate: 2%
 *   minCoverage: 90%
 */
export interface DecisionSpec {
  /** By default `{ yieldLoss: 0.3% }`. */
  limits?: LimitsSpec | 'corners';
  /** `grade` keeps every test as it is written. By default `detect`. */
  goal?: 'detect' | 'diagnose' | 'grade';
  /** Whether to tell faults apart, or only the parts that they are in. By default `fault`. */
  diagnoseBy?: 'fault' | 'part';
  /** The share of manufactured parts that have a fault. It gives escapes in parts per million. */
  defectRate?: OpenShare;
  /** The coverage below which `atec compile` exits with 1. */
  minCoverage?: Share;
}

/**
 * Overrides of how much is simulated. By default the compiler decides, by the engine's speed.
 * @sample
 * sampling: { goodParts: 500, faultyParts: 50 }
 */
export interface SamplingSpec {
  /**
   * Good parts that set the limits; as many fresh ones grade the yield loss.
   * @minimum 10
   * @maximum 10000000
   */
  goodParts?: Count;
  /**
   * The most fresh parts for one fault.
   * @maximum 10000000
   */
  faultyParts?: Count;
  /** Simulate only so many faults, drawn by weight. */
  faults?: Count;
}

/**
 * Bins and test numbers that stay put when the spec changes.
 * @sample
 * binning:
 *   pass: 1
 *   tests:
 *     - { name: '*Vdd*', bin: 5 }
 */
export interface BinningSpec {
  /** The bin of a good part. By default 1. */
  pass?: Bin;
  /** The bin of a part whose readings cannot be trusted. By default 99. */
  error?: Bin;
  /** The first entry that matches a test holds. */
  tests?: {
    /** A test's name, where `*` matches anything. */
    name: Pattern;
    /**
     * The test's number.
     * @maximum 4294967295
     */
    number?: Count;
    /** The bin of a part that fails it. */
    bin?: Bin;
  }[];
}

/**
 * The built-in targets are `pyvisa`, `openhtf`, `c`, `v93k`, `igxl`, `limits` and `stil`. A folder
 * of your own Handlebars templates is a target too: give its path, or these keys.
 * @sample
 * targets: [pyvisa, limits, { name: bench, templates: ./templates }]
 */
export interface TemplatesSpec {
  /** The folder. */
  templates: Path;
  /** The output's folder under `targets/`. By default the templates' own. */
  name?: Name;
}
