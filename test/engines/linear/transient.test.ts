import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { OVERLOAD } from '../../../compiler/engines/engine.js';
import { connect, open, scale } from '../../bench/support/campaigns.mjs';
import { lcLadder } from '../../bench/support/filters.mjs';
import { circuitOf, deviceOf, netlistAt, nodeOf } from '../../support/circuits.js';
import { CASES } from '../../support/files.js';
import { hasNgspice } from '../../support/tools.js';
import { cardsOf, runNgspice, vectorOf } from './plain-decks.mjs';
import { bias, expectNear, simulate, sweep, voltage } from './simulate.js';

const transient = (wave, start, interval, count, source = 0) => ({
  kind: 'transient',
  bias,
  source,
  wave,
  start,
  interval,
  count,
});
const sine = (frequency, offset = 0) => ({ shape: 'sine', offset, amplitude: 1, frequency });
const lines = (times, levels, period) => ({ shape: 'lines', times, levels, period });
const instants = ({ start, interval, count }) =>
  Array.from({ length: count }, (_, i) => start + i * interval);

async function expectWaveform(cards, analysis, expected, share, probes = undefined) {
  const { rows } = await simulate(
    circuitOf(`t\nV1 in 0 0\n${cards}`),
    [analysis],
    probes && { probes },
  );
  expectNear(rows[0], instants(analysis).map(expected), share);
}

describe('closed forms', () => {
  const lowPass = 'R1 in out 1k\nC1 out 0 1u';
  const ramp = (t) => (t > 0 ? t + 1e-3 * Math.expm1(-t / 1e-3) : 0);

  it('follows a ramp from the operating point, and holds its end', () =>
    expectWaveform(
      lowPass,
      transient(lines([0, 1.03e-3], [2, 3]), 0, 1e-4, 200),
      (t) => 2 + (ramp(t) - ramp(t - 1.03e-3)) / 1.03e-3,
      1e-13,
    ));

  it('starts a sine from rest', () => {
    const [w, wt] = [2 * Math.PI * 300, 2 * Math.PI * 0.3];
    const exact = (t) =>
      1 + (Math.sin(w * t) - wt * (Math.cos(w * t) - Math.exp(-t / 1e-3))) / (1 + wt ** 2);
    return expectWaveform(lowPass, transient(sine(300, 1), 3.3e-4, 1e-4, 100), exact, 1e-13);
  });

  it('follows a time constant of 100 s beside one of a picosecond', () =>
    expectWaveform(
      'R1 in a 100meg\nC1 a 0 1u\nR2 a out 1k\nC2 out 0 1f',
      transient(lines([0, 0], [0, 1]), 1, 10, 30),
      (t) => -Math.expm1(-t / 100),
      1e-8,
    ));

  it('drives a lossless resonance, where no steady state exists', () => {
    const exact = (t) => (Math.sin(1e3 * t) - 1e3 * t * Math.cos(1e3 * t)) / 2;
    return expectWaveform(
      'L1 in out 1\nC1 out 0 1u',
      transient(sine(1e3 / (2 * Math.PI)), 1, 1e-3, 20),
      exact,
      1e-11,
    );
  });

  it('copes with a double pole', () =>
    expectWaveform(
      'R1 in a 2k\nL1 a out 1\nC1 out 0 1u',
      transient(lines([0, 0], [0, 1]), 0, 2e-4, 40),
      (t) => 1 - (1 + 1e3 * t) * Math.exp(-1e3 * t),
      1e-13,
    ));

  it('gives the current of a capacitor across the source', () => {
    const w = 2 * Math.PI * 1e3;
    const exact = (t) => -1e-6 * w * Math.cos(w * t) - Math.sin(w * t) / 1e3;
    return expectWaveform(
      'C1 in 0 1u\nR1 in 0 1k',
      transient(sine(1e3), 1e-5, 1e-4, 20),
      exact,
      1e-13,
      [{ source: 0 }],
    );
  });

  it('passes a step through a capacitive divider', () =>
    expectWaveform(
      'C1 in out 1u\nC2 out 0 3u\nR1 out 0 1k',
      transient(lines([0, 0], [0, 1]), 1e-4, 1e-3, 9),
      (t) => Math.exp(-250 * t) / 4,
      1e-13,
    ));

  it('passes over a million periods of a square wave', () => {
    const square = lines([0, 0, 1e-6, 1e-6], [0, 1, 1, 0], 2e-6);
    const settled = 1 / (1 + Math.exp(1e-6));
    const exact = (t) => -settled * Math.expm1(-t);
    return expectWaveform(
      'R1 in out 1meg\nC1 out 0 1u',
      transient(square, 2, 6e-6, 5),
      exact,
      1e-9,
    );
  });

  it('reaches the AC response after a long wait', async () => {
    const circuit = circuitOf(lcLadder(12));
    const analysis = transient(sine(4e3), 100, 1e-5, 25);
    const [[re, im, ...samples]] = (await simulate(circuit, [sweep([4e3]), analysis])).rows;
    const phases = instants(analysis).map((t) => 2 * Math.PI * 4e3 * t);
    expectNear(
      samples,
      phases.map((phase) => re * Math.sin(phase) + im * Math.cos(phase)),
      1e-7,
    );
  });
});

describe('trouble', () => {
  it('cuts off a growing response, and spares the nodes before it', async () => {
    const circuit = circuitOf(
      't\nV1 in 0 0\nR1 in a 1k\nC1 a 0 1u\nG1 0 out a 0 1m\nR2 out 0 -1k\nC2 out 0 1u',
    );
    const analysis = transient(lines([0, 0], [0, -1]), 0.01, 0.05, 40);
    const probes = [voltage(circuit, 'a'), voltage(circuit, 'out')];
    const { rows, failures } = await simulate(circuit, [analysis], { probes });
    expect(failures).toEqual([]);
    expectNear(
      rows[0].slice(0, 40),
      instants(analysis).map((t) => Math.expm1(-1e3 * t)),
      1e-12,
    );
    expectNear([rows[0][40]], [1 - Math.cosh(10)], 1e-12);
    expect(rows[0][42]).toBe(-OVERLOAD);
    expect(rows[0].slice(42).map(Math.abs)).toEqual(Array(38).fill(OVERLOAD));
  });

  it('fails where there is no operating point to start from', async () => {
    const circuit = circuitOf('t\nV1 in 0 0\nC1 in out 1n\nC2 out 0 1n');
    const { rows, failures } = await simulate(circuit, [transient(sine(1e3), 0, 1e-4, 2)]);
    expect(failures[0].reason).toContain('node out floats at DC');
    expect(rows[0]).toEqual([NaN, NaN]);
  });
});

describe.skipIf(!hasNgspice())('against ngspice, at a fine step', () => {
  async function expectLikeNgspice(circuit, faults, analysis, text) {
    const { source, start, interval, count } = analysis;
    const probes = [voltage(circuit, 'out'), { source }];
    const { rows } = await simulate(circuit, [analysis], { faults, probes });
    const [first, fine] = [Math.round(start / interval), interval / 250];
    const step = {
      commands: [`tran ${interval} ${(first + count) * interval} 0 ${fine}`, 'linearize'],
      vectors: probes.map((probe) => `${vectorOf(circuit, probe)}[${first},${first + count - 1}]`),
    };
    const jobs = faults.map((edits) => ({
      cards: cardsOf(circuit, edits, { [source]: text }),
      steps: [step],
    }));
    runNgspice(jobs).forEach((expected, fault) => {
      for (const range of [[0, count], [count]]) {
        expectNear(
          rows[fault].slice(...range),
          expected.slice(...range),
          1e-4,
          `${fault}: ${range}`,
        );
      }
    });
  }

  it("matches bessel4's response to a repeating pattern, an unstable fault included", () => {
    const { circuit } = netlistAt(join(CASES, 'bessel4.cir'));
    const times = [0, 1, 2, 151, 152, 251, 252, 301, 302, 350].map((t) => t / 1e6);
    const levels = [-1, -1, 1, 1, -1, -1, 1, 1, -1, -1];
    const faults = [
      [],
      [open({ device: deviceOf(circuit, 'C1'), pin: 0 })],
      [connect([nodeOf(circuit, 'n1'), nodeOf(circuit, 'mid')])],
      [scale(deviceOf(circuit, 'R7'), 14 / 39.2)],
    ];
    const analysis = transient(
      lines(times, levels, 350e-6),
      400e-6,
      5e-6,
      70,
      deviceOf(circuit, 'Vin'),
    );
    const corners = times.flatMap((time, k) => [time, levels[k]]);
    return expectLikeNgspice(circuit, faults, analysis, `pwl(${corners.join(' ')}) r=0`);
  });

  it("matches a ladder's response to a sine", () => {
    const circuit = circuitOf(lcLadder(16));
    const faults = [[], [connect([4, 9], 100)]];
    return expectLikeNgspice(
      circuit,
      faults,
      transient(sine(3e3, 0.5), 0, 1e-5, 100),
      'sin(0.5 1 3k)',
    );
  });
});
