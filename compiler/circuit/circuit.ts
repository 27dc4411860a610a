import type { Place } from '../../schemas/problem.js';

/**
 * A netlist with its hierarchy flattened and its parameters worked out. It is plain data, so it
 * can be hashed, stored and sent to a worker. Nodes, devices and models are known by index.
 */
export interface Circuit {
  title: string;
  /** Names as the netlist spells them, such as `X1.tail`. Node 0 is ground. */
  nodes: CircuitNode[];
  devices: Device[];
  /** Only those in use. Of a binned model, each bin in use is a model of its own. */
  models: Model[];
  /** The `.options` that change results, in lower case, such as `reltol`, `scale` and `temp`. */
  options: Record<string, number | string>;
  nodesets: { node: number; volts: number }[];
  initialConditions: { node: number; volts: number }[];
}

export interface CircuitNode {
  name: string;
  /** 0 for a top-level or global node. */
  depth: number;
}

/** SPICE's letters. POLY, TABLE and VALUE sources and behavioural parts become `B`. */
export type DeviceKind =
  | 'R'
  | 'C'
  | 'L'
  | 'K'
  | 'V'
  | 'I'
  | 'E'
  | 'F'
  | 'G'
  | 'H'
  | 'B'
  | 'D'
  | 'Q'
  | 'J'
  | 'M'
  | 'Z'
  | 'S'
  | 'W'
  | 'T';

export interface Device {
  /** With its path, such as `X1.M3`. */
  name: string;
  kind: DeviceKind;
  /** In SPICE's order. */
  nodes: number[];
  /** Ohms, farads, henries, coupling, gain, or a source's DC level. */
  value?: number;
  /** In lower case, such as `w`, `tc1` and `ac`. `m` includes the enclosing instances'. */
  parameters: Record<string, number>;
  /** Bare words, such as `off` and `thermal`. */
  flags?: string[];
  model?: number;
  /** The source whose current controls an F, H or W, or the two inductors of a K. */
  controls?: number[];
  /** A source's own time function, such as `pulse` and its arguments. Its AC part is dropped. */
  waveform?: { shape: string; values: number[] };
  /** What a `B` gives, or the value of an R, C or L that depends on the circuit's state. */
  behaviour?: { gives: 'voltage' | 'current' | 'value'; formula: FormulaPiece[] };
  place: Place;
}

/**
 * Pieces that join into an ngspice expression. Text holds only numbers, operators and ngspice's
 * own functions, never a user's name.
 */
export type FormulaPiece = string | { voltage: [number, number] } | { current: number };

export interface Model {
  name: string;
  /** In lower case, such as `nmos`, `npn`, `d` and `vdmos`. */
  type: string;
  /** In lower case. Text is for the few that are no numbers, such as `version`. */
  parameters: Record<string, number | string>;
  /** Bare words, such as `pchan`. */
  flags?: string[];
  place: Place;
}

/** A number of a circuit that differs from part to part. `value` names a device's main value. */
export type Knob = { device: number; parameter: string } | { model: number; parameter: string };

/** Some parts' knob values: part `p` has `values[p * knobs.length + k]` for knob `k`. */
export interface Parts {
  count: number;
  values: Float64Array;
}

/** A signal to read: the voltage between two nodes, or the current into a voltage source. */
export type Probe = { plus: number; minus: number } | { source: number };

/** A device's `value` or an instance parameter, where the netlist gives it. */
export function writtenValue(device: Device, parameter: string): number | undefined {
  return parameter === 'value' ? device.value : device.parameters[parameter];
}

/** One part's value of each knob, as a view. */
export function knobValuesOf({ count, values }: Parts, part: number): Float64Array {
  const width = values.length / count;
  return values.subarray(part * width, (part + 1) * width);
}
