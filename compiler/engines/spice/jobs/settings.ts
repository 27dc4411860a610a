import { withParameter } from '../../../circuit/apply-edits.js';
import type { Circuit, Device, DeviceKind, Knob } from '../../../circuit/circuit.js';
import type { Analysis, Batch, Bias } from '../../engine.js';
import { isSource, plain } from '../deck/cards.js';
import { deviceName, modelName } from '../deck/names.js';
import type { Run } from './run.js';

/** Numbers of a loaded deck, by ngspice's name for them, such as `@r_3[resistance]`. */
export type Settings = Map<string, number>;

/** ngspice's name for each kind's main value, where `alter` sets it just as a deck does. */
const MAIN_PARAMETER: Partial<Record<DeviceKind, string>> = {
  R: 'resistance',
  C: 'capacitance',
  L: 'inductance',
  K: 'coefficient',
  V: 'dc',
  I: 'dc',
  E: 'gain',
  F: 'gain',
  G: 'gain',
  H: 'gain',
};

/** Whether a knob can be turned in a loaded deck. Where one cannot, each part gets its own deck. */
export function canAlter(circuit: Circuit, knob: Knob): boolean {
  if ('model' in knob) return !'RCL'.includes(circuit.models[knob.model].type.toUpperCase()[0]);
  const device = circuit.devices[knob.device];
  if (knob.parameter !== 'value') return 'DQJMZ'.includes(device.kind);
  const { kind, value, behaviour, parameters } = device;
  const isTiedToOthers = 'ac' in parameters || ('m' in parameters && 'FG'.includes(kind));
  return kind in MAIN_PARAMETER && value !== undefined && !behaviour && !isTiedToOthers;
}

export function deviceSetting(circuit: Circuit, device: number, parameter: string): string {
  const { kind, place } = circuit.devices[device];
  const name = parameter === 'value' ? MAIN_PARAMETER[kind] : plain(parameter, place);
  return `@${deviceName(circuit, device)}[${name}]`;
}

/** The good circuit with one part's values written into it. */
export function circuitOfPart({ circuit, knobs, parts }: Batch, part: number): Circuit {
  const devices = [...circuit.devices];
  const models = [...circuit.models];
  knobs.forEach((knob, index) => {
    const value = parts.values[part * knobs.length + index];
    if ('device' in knob) {
      devices[knob.device] = withParameter(devices[knob.device], knob.parameter, value);
    } else {
      const model = models[knob.model];
      models[knob.model] = {
        ...model,
        parameters: { ...model.parameters, [knob.parameter]: value },
      };
    }
  });
  return { ...circuit, devices, models };
}

/** Gives, for each part, the settings that turn a deck of the nominal faulty circuit into it. */
export function partSettings(batch: Batch, fault: number): (part: number) => Settings {
  const { circuit, knobs, parts } = batch;
  const scales = batch.faults[fault].filter((edit) => edit.kind === 'scale');
  const turns = knobs.map((knob) => {
    if ('model' in knob) {
      const parameter = plain(knob.parameter, circuit.models[knob.model].place);
      return { name: `@${modelName(knob.model)}[${parameter}]`, factor: 1 };
    }
    const factor = scales
      .filter(({ device, parameter }) => device === knob.device && parameter === knob.parameter)
      .reduce((product, edit) => product * edit.factor, 1);
    return { name: deviceSetting(circuit, knob.device, knob.parameter), factor };
  });
  return (part) =>
    new Map(
      turns.map(({ name, factor }, k) => [name, parts.values[part * knobs.length + k] * factor]),
    );
}

/** The levels of an analysis's bias, and its small-signal source. */
export function analysisSettings({ circuit, analyses }: Batch, run: Run): Settings {
  const analysis = analyses[run.analysis];
  const settings: Settings = new Map(
    startingBias(analysis).levels.map(({ source, level }) => [
      deviceSetting(circuit, source, 'dc'),
      level,
    ]),
  );
  if (analysis.kind === 'ac' || analysis.kind === 'noise') {
    settings.set(deviceSetting(circuit, analysis.source, 'acmag'), 1);
  }
  return settings;
}

/** What a freshly loaded deck holds for its sources, and for all that a fault added or scaled. */
export function deckSettings(
  batch: Batch,
  fault: number,
  faulty: Circuit,
): { sources: Settings; injected: Settings } {
  const sources: Settings = new Map();
  const injected: Settings = new Map();
  const scaled = new Set(
    batch.faults[fault].flatMap((edit) => (edit.kind === 'scale' ? [edit.device] : [])),
  );
  faulty.devices.forEach((device: Device, index) => {
    if (isSource(device)) {
      sources.set(deviceSetting(faulty, index, 'dc'), device.value ?? 0);
      sources.set(deviceSetting(faulty, index, 'acmag'), 0);
    }
    const isInjected = index >= batch.circuit.devices.length || scaled.has(index);
    if (
      isInjected &&
      device.kind === 'R' &&
      canAlter(faulty, { device: index, parameter: 'value' })
    ) {
      injected.set(deviceSetting(faulty, index, 'value'), device.value ?? 0);
    }
  });
  return { sources, injected };
}

/** A transient starts from the operating point at its wave's first value. */
export function startingBias(analysis: Analysis): Bias {
  const { levels, temperature } = analysis.bias;
  if (analysis.kind !== 'transient') return { levels, temperature };
  const { wave, source } = analysis;
  const level = wave.shape === 'sine' ? wave.offset : wave.levels[0];
  return {
    levels: [...levels.filter((other) => other.source !== source), { source, level }],
    temperature,
  };
}
