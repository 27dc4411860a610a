import { type Circuit, type Knob, writtenValue } from '../../../circuit/circuit.js';
import type { Edit } from '../../../circuit/edit.js';
import { conductanceOf, constant, knobValue, product, type Quantity } from './quantity.js';

const DEFAULT_CELSIUS = 27;
const ZERO_CELSIUS = 273.15;
/** As ngspice has it, from CODATA 2014. */
const BOLTZMANN = 1.38064852e-23;

export function thermalNoise(siemens: number, celsius: number): number {
  return 4 * BOLTZMANN * (celsius + ZERO_CELSIUS) * Math.abs(siemens);
}

/** Works out devices' values as ngspice does, from a circuit, its knobs and a temperature. */
export class DeviceValues {
  /** The knob values of the circuit as it is written. */
  readonly nominal: Float64Array;
  readonly celsius: number;
  private readonly knobIndex = new Map<string, number>();

  constructor(
    readonly circuit: Circuit,
    knobs: readonly Knob[],
    celsius: number | undefined,
  ) {
    this.celsius = celsius ?? Number(circuit.options.temp ?? DEFAULT_CELSIUS);
    this.nominal = Float64Array.from(knobs, (knob, index) => {
      const owner = 'device' in knob ? `d${knob.device}` : `m${knob.model}`;
      this.knobIndex.set(`${owner} ${knob.parameter}`, index);
      return 'device' in knob
        ? (writtenValue(circuit.devices[knob.device], knob.parameter) ?? unwritten(knob.parameter))
        : Number(circuit.models[knob.model].parameters[knob.parameter] ?? 0);
    });
  }

  /** Siemens, farads, henries, coupling, gain or level, with `m` and the temperature applied. */
  strength(device: number, edits: readonly Edit[], smallSignal: boolean): Quantity {
    const { kind } = this.circuit.devices[device];
    const value =
      (smallSignal && kind === 'R' ? this.parameter(device, 'ac', edits) : undefined) ??
      this.parameter(device, 'value', edits) ??
      constant(0);
    const copies = this.parameter(device, 'm', edits);
    const drift = 'RCL'.includes(kind) ? this.drift(device, edits) : undefined;
    const single = product(product(value, this.parameter(device, 'scale', edits)), drift);
    if (kind === 'R') return product(conductanceOf(single), copies);
    if (kind === 'L' && copies) return (v, at) => single(v, at) / copies(v, at);
    return product(single, copies);
  }

  /** A resistor's thermal noise, in A^2/Hz. As in ngspice 39, `dtemp` heats it but not `temp`. */
  noiseDensity(device: number, edits: readonly Edit[]): Quantity {
    const siemens = this.strength(device, edits, false);
    const celsius = this.parameter(device, 'temp', edits)
      ? constant(this.celsius)
      : this.temperature(device, edits);
    return (v, at) => thermalNoise(siemens(v, at), celsius(v, at));
  }

  /** The device's own temperature, in degrees Celsius. */
  private temperature(device: number, edits: readonly Edit[]): Quantity {
    const rise = this.parameter(device, 'dtemp', edits) ?? constant(0);
    return this.parameter(device, 'temp', edits) ?? ((v, at) => this.celsius + rise(v, at));
  }

  /** An instance parameter, or undefined where neither the netlist nor a knob gives it. */
  parameter(device: number, name: string, edits: readonly Edit[]): Quantity | undefined {
    let quantity = this.knobOr(
      `d${device} ${name}`,
      writtenValue(this.circuit.devices[device], name),
    );
    for (const edit of edits) {
      if (edit.kind === 'scale' && edit.device === device && edit.parameter === name) {
        if (unwritten(name) === 1) quantity ??= constant(1);
        quantity &&= product(quantity, constant(edit.factor));
      }
    }
    return quantity;
  }

  private drift(device: number, edits: readonly Edit[]): Quantity | undefined {
    const [tc1, tc2, tce] = ['tc1', 'tc2', 'tce'].map(
      (name) => this.parameter(device, name, edits) ?? this.modelParameter(device, name),
    );
    if (!tc1 && !tc2 && !tce) return undefined;
    const celsius = this.temperature(device, edits);
    const measuredAt =
      this.modelParameter(device, 'tnom') ??
      constant(Number(this.circuit.options.tnom ?? DEFAULT_CELSIUS));
    return (v, at) => {
      const rise = celsius(v, at) - measuredAt(v, at);
      if (tce) return 1.01 ** (tce(v, at) * rise);
      return 1 + rise * ((tc1?.(v, at) ?? 0) + rise * (tc2?.(v, at) ?? 0));
    };
  }

  private modelParameter(device: number, name: string): Quantity | undefined {
    const { model } = this.circuit.devices[device];
    if (model === undefined) return undefined;
    return this.knobOr(`m${model} ${name}`, this.circuit.models[model].parameters[name]);
  }

  private knobOr(key: string, fixed: number | string | undefined): Quantity | undefined {
    const knob = this.knobIndex.get(key);
    if (knob !== undefined) return knobValue(knob);
    return fixed === undefined ? undefined : constant(Number(fixed));
  }
}

function unwritten(name: string): number {
  return name === 'm' || name === 'scale' ? 1 : 0;
}
