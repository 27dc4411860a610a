import type { Place, Problem } from '../../schemas/problem.js';
import type { Circuit } from '../circuit/circuit.js';
import type { Site } from '../circuit/site.js';
import type { InputFiles } from '../project/input-files.js';
import type { SourceFile } from './text/source-file.js';

export const DIALECTS = ['ngspice', 'ltspice', 'pspice', 'hspice'] as const;
export type Dialect = (typeof DIALECTS)[number];

export interface NetlistOptions {
  /** By default it is told from the text. */
  dialect?: Dialect;
  /** Where the user named the netlist, and the options below. */
  wantedAt?: Place;
  /** New values for top-level `.param`s, such as a PDK's switches. */
  params?: Record<string, number>;
  /** Subcircuits, by names with `*`, that are one part each. A leading `!` says one is not. */
  wrappers?: string[];
}

export interface Netlist {
  circuit: Circuit;
  sites: Site[];
  dialect: Dialect;
  /** The models in use, as the netlist spells them, without bin numbers or instance paths. */
  modelNames: string[];
  /** The top-level `.param`s, in lower case. */
  params: string[];
  /** Subcircuit instances, wrappers aside, and how deep they nest. */
  hierarchy: { instances: number; depth: number };
  hints: BenchHints;
  warnings: Problem[];
  /** What it takes to read the netlist again, under a corner or a tolerance. */
  origin: {
    path: string;
    inputs: InputFiles;
    options: NetlistOptions;
    files: Map<string, SourceFile>;
  };
}

/** What the netlist's own bench says about how the circuit is used. */
export interface BenchHints {
  /** The devices that had an AC magnitude other than 0. Waveforms stay on their devices. */
  acSources: number[];
  ac?: { from: number; to: number };
  transient?: { step: number; stop: number };
  dc?: { source: string; from: number; to: number };
  /** What it prints, plots, saves or measures, as `v(out)`, `v(a,b)` or `i(V1)`. All exist. */
  signals: string[];
}
