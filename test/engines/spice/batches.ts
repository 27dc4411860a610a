import { join } from 'node:path';
import { afterAll } from 'vitest';
import { createEmbeddedEngine } from '../../../compiler/engines/spice/embedded-engine.js';
import { createNgspiceEngine } from '../../../compiler/engines/spice/ngspice-engine.js';
import { deviceOf, netlistAt, nodeOf } from '../../support/circuits.js';
import { CASES } from '../../support/files.js';
import { hasNgspice } from '../../support/tools.js';

export const NO_BIAS = { levels: [] };

/** An engine that is made when first used, and closed when its test file ends. */
export function sharedEngine(create) {
  let engine;
  afterAll(() => engine?.close());
  return () => (engine ??= create());
}

export function bothEngines() {
  return [
    { name: 'native', engine: sharedEngine(createNgspiceEngine), isMissing: !hasNgspice() },
    { name: 'embedded', engine: sharedEngine(createEmbeddedEngine), isMissing: false },
  ];
}

/** The good nominal circuit, unless `rest` says otherwise. A signal is `node`, `a,b` or `i(V1)`. */
export function batchOf(circuit, signals, analyses, rest = {}) {
  const probes = signals.map((signal) => {
    if (signal.startsWith('i(')) return { source: deviceOf(circuit, signal.slice(2, -1)) };
    const [plus, minus = 0] = signal.split(',').map((name) => nodeOf(circuit, name));
    return { plus, minus };
  });
  const parts = { count: 1, values: new Float64Array() };
  return { circuit, knobs: [], faults: [[]], parts, analyses, probes, ...rest };
}

export function op(circuit, levels = {}, temperature = undefined) {
  const named = Object.entries(levels);
  const bias = {
    levels: named.map(([name, level]) => ({ source: deviceOf(circuit, name), level })),
    temperature,
  };
  return { kind: 'op', bias };
}

export function ac(circuit, source, frequencies, bias = NO_BIAS) {
  return { kind: 'ac', bias, source: deviceOf(circuit, source), frequencies };
}

export function transient(circuit, source, wave, start, interval, count) {
  const timing = { start, interval, count };
  return { kind: 'transient', bias: NO_BIAS, source: deviceOf(circuit, source), wave, ...timing };
}

/** 64 samples of one cycle, after some cycles of settling. */
export function sine(circuit, source, frequency, amplitude, cycles, offset = 0) {
  const wave = { shape: 'sine', offset, amplitude, frequency };
  return transient(circuit, source, wave, cycles / frequency, 1 / frequency / 64, 64);
}

/** A logarithmic grid as the pipeline gives it, rounded to six digits. */
export function decades(from, to, perDecade) {
  const length = Math.round(Math.log10(to / from) * perDecade) + 1;
  return Array.from({ length }, (_, k) => Number((from * 10 ** (k / perDecade)).toPrecision(6)));
}

export function short(circuit, device, a, b) {
  const { nodes } = circuit.devices[deviceOf(circuit, device)];
  return [{ kind: 'connect', nodes: [nodes[a], nodes[b]], resistance: 1 }];
}

export function open(circuit, device, pin) {
  const terminals = [{ device: deviceOf(circuit, device), pin }];
  return [{ kind: 'cut', terminals, resistance: 1e8, capacitance: 1e-15 }];
}

export function scale(circuit, device, factor, parameter = 'value') {
  return [{ kind: 'scale', device: deviceOf(circuit, device), parameter, factor }];
}

export const cmosLowpass = () => netlistAt(join(CASES, 'cmos-lowpass.cir')).circuit;

export function worstError(actual, expected) {
  if (actual.length !== expected.length || actual.length === 0) return NaN;
  return Array.from(actual).reduce(
    (most, value, i) => Math.max(most, Math.abs(value - expected[i])),
    0,
  );
}
