import type { Coverage, Estimate } from './coverage.js';
import type { Conditions } from './program.js';

/** What the DC dictionary, the K-maps and the decomposition add to `coverage.json`. */
export type DcFindings = Pick<Coverage, 'dcDictionary' | 'kmaps' | 'decomposition'>;

/** It comes from the parts that chose the test nodes; the program's own grades do not. */
export interface DcDictionaryResult {
  /** How many faults the dictionary holds. */
  faults: number;
  /** Faults that could not be simulated at any level, and are left out. */
  unknown: string[];
  /** With only the signals that the stimuli observe, and with every test node as well. */
  observed: NodeChoice;
  allNodes: NodeChoice;
  /** Test nodes in the order of their sensitivity factors, until all that can be is detected. */
  bySensitivity: NodeChoice;
  /** The fewest test nodes that detect, or tell apart, all that every node together does. */
  fewestToDetect: NodeChoice & { optimal: boolean };
  fewestToIsolate: NodeChoice & { optimal: boolean };
  /** The test nodes that the program may read. */
  chosen: string[];
  signals: DictionarySignal[];
}

export interface NodeChoice {
  /** Beside the signals that the stimuli observe. */
  testNodes: string[];
  /** The faults that are told from the good circuit, and those that are told from all else too. */
  detected: string[];
  isolated: string[];
}

export interface DictionarySignal {
  signal: string;
  testNode: boolean;
  /** The sum, over faults and levels, of the squared distance from the good circuit's reading. */
  sensitivityFactor: number;
  /** How many faults it detects and isolates by itself, and together with the observed signals. */
  alone: { detected: number; isolated: number };
  withObserved: { detected: number; isolated: number };
  /** For each DC step, the ambiguity sets in ascending order. */
  steps: { step: string; sets: AmbiguitySet[] }[];
}

/** The faults that can give a reading in a range. One that scatters widely is in several sets. */
export interface AmbiguitySet {
  low: number;
  high: number;
  faults: string[];
  /** The good circuit is in this set too. */
  good?: boolean;
}

/** A block as a logic gate, under one set of conditions. */
export interface KmapResult {
  stimulus: string;
  conditions?: Conditions;
  /** In the order of a code's digits. */
  inputs: { source: string; low: number; high: number }[];
  outputs: {
    signal: string;
    /** The minimal sum of products, such as `Vp & !Vn | Ven`. */
    function: string;
    /** For each code from all 0s up: `0`, `1`, or `X` where good parts are at neither level. */
    map: string;
    /** The mean of good parts for each code; null where they could not be simulated. */
    volts: (number | null)[];
  }[];
  /** The fewest that detect every stuck-at fault of the functions that can be detected. */
  vectors: { code: string; step: string; detects: string[] }[];
  optimal: boolean;
  /** Stuck-at faults that no code with a known output detects. */
  untestable: string[];
}

export interface DecompositionResult {
  subnetworks: {
    name: string;
    parts: string[];
    /** Of fresh rejected parts with one of its faults, the share in which it alone is named first. */
    located?: Estimate;
  }[];
  cuts: {
    node: string;
    subnetworks: string[];
    /** The largest current that crosses the cut in the nominal part. */
    current: number;
    /** A probe would draw as much, so the currents say little about what the node feeds. */
    tooSmall: boolean;
  }[];
  /** The same share for all single faults, and for pairs of faults in two subnetworks. */
  singleFaults: Estimate;
  doubleFaults?: Estimate;
  /** Of fresh good parts, the share in which the currents at some cut do not balance. */
  falseAlarms: Estimate;
  /** Tester seconds, which only a failing part takes. */
  cost: number;
}
