import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { OVERLOAD } from '../../../compiler/engines/engine.js';
import { createNgspiceEngine } from '../../../compiler/engines/spice/ngspice-engine.js';
import { resample } from '../../../compiler/engines/spice/results/resample.js';
import { circuitOf, deviceOf } from '../../support/circuits.js';
import { CASES, scratchFolder } from '../../support/files.js';
import { hasNgspice } from '../../support/tools.js';
import {
  batchOf,
  cmosLowpass,
  scale,
  sharedEngine,
  sine,
  transient,
  worstError,
} from './batches.js';

const engine = sharedEngine(createNgspiceEngine);
const simulate = (...batch) => engine().simulate(batchOf(...batch));
const tabulate = (count, at) => Array.from({ length: count }, (_, k) => at(k));
const STEP = { shape: 'lines', times: [0, 1e-9], levels: [0, 1] };

/** Plain ngspice on the case's own file, with a tiny step and tight tolerances. */
function finelyStepped(stimulus, { start, interval, count }) {
  const fine = interval / 100;
  const control = `.options reltol=1e-6
.control
tran ${fine} ${start + count * interval} 0 ${fine}
linearize v(out) i(Vdd)
set numdgt=12
wrdata samples.txt v(out) i(Vdd)
quit
.endc`;
  const text = readFileSync(join(CASES, 'cmos-lowpass.cir'), 'utf8');
  const cwd = scratchFolder({
    'deck.cir': text.replace('DC 0', stimulus).replace(/\.end\s*$/, control),
  });
  execFileSync('ngspice', ['-n', '-b', 'deck.cir'], { cwd, stdio: 'ignore' });
  const rows = readFileSync(join(cwd, 'samples.txt'), 'utf8').trim().split('\n');
  const sampled = tabulate(count, (k) =>
    rows[Math.round(start / fine) + 100 * k].trim().split(/\s+/),
  );
  return [1, 3].map((column) => sampled.map((row) => Number(row[column])));
}

describe.skipIf(!hasNgspice())('transients', () => {
  test('give a sine the gain and phase of a sharp resonance', async () => {
    const circuit = circuitOf('Q of 10\nV1 in 0 0\nL1 in a 1m\nC1 a out 100n\nR1 out 0 10');
    const omega = 1.03e5;
    const reactance = omega * 1e-3 - 1 / (omega * 1e-7);
    const [gain, lag] = [10 / Math.hypot(10, reactance), Math.atan2(reactance, 10)];
    const { values } = await simulate(
      circuit,
      ['out'],
      [sine(circuit, 'V1', omega / 2 / Math.PI, 1, 60)],
    );
    expect(
      worstError(
        values,
        tabulate(64, (k) => gain * Math.sin((2 * Math.PI * k) / 64 - lag)),
      ),
    ).toBeLessThan(1e-5);
  });

  test('stop where they are told to, and repeat their last sample', async () => {
    const circuit = circuitOf('1 ms\nV1 in 0 0\nR1 in out 1k\nC1 out 0 1u');
    const analysis = { ...transient(circuit, 'V1', STEP, 1e-4, 1e-4, 40), until: 7 };
    const { values } = await simulate(circuit, ['in', 'out'], [analysis]);
    const charged = tabulate(40, (k) => 1 - Math.exp(-0.1 * Math.min(7, k + 1)));
    expect(worstError(values, [...Array(40).fill(1), ...charged])).toBeLessThan(1e-4);
  });

  test('follow ringing that is much faster than the samples', async () => {
    const circuit = circuitOf('ringing\nV1 in 0 0\nR1 in a 10\nL1 a out 1m\nC1 out 0 100n');
    const [decay, omega] = [5e3, Math.sqrt(1e10 - 25e6)];
    const exact = (t) =>
      1 - Math.exp(-decay * t) * (Math.cos(omega * t) + (decay / omega) * Math.sin(omega * t));
    const { values } = await simulate(
      circuit,
      ['out'],
      [transient(circuit, 'V1', STEP, 2e-5, 2e-5, 40)],
    );
    expect(
      worstError(
        values,
        tabulate(40, (k) => exact((k + 1) * 2e-5 - 0.5e-9)),
      ),
    ).toBeLessThan(3e-4);
  });

  test.for([
    ['sin(1 2 100k)', { shape: 'sine', offset: 1, amplitude: 2, frequency: 1e5 }, 1e-5 / 64],
    [
      'pwl(0 0 11.3u 0 12u 2 41u 2 41.5u -1)',
      { shape: 'lines', times: [0, 11.3e-6, 12e-6, 41e-6, 41.5e-6], levels: [0, 0, 2, 2, -1] },
      1.1e-6,
    ],
  ])(
    'read what a step 100 times shorter than the samples gives, for %s',
    async ([stimulus, wave, interval]) => {
      const circuit = cmosLowpass();
      const analysis = transient(circuit, 'Vin', wave, 4 * interval, interval, 64);
      const { values } = await simulate(circuit, ['out', 'i(Vdd)'], [analysis]);
      const [volts, amps] = finelyStepped(stimulus, analysis);
      expect(worstError(values.slice(0, 64), volts)).toBeLessThan(100e-6);
      expect(worstError(values.slice(64), amps)).toBeLessThan(10e-9);
    },
  );

  test("run another source's waveform, unless the bias sets its level", async () => {
    const circuit = circuitOf(
      'sum\nV1 a 0 0 sin(5 5 1)\nV2 out a pulse(0 2 1m 1u 1u 1m 2m)\nR1 out 0 1k',
    );
    const free = transient(circuit, 'V1', STEP, 0.5e-3, 1e-3, 4);
    const held = { ...free, bias: { levels: [{ source: deviceOf(circuit, 'V2'), level: 7 }] } };
    const { values } = await simulate(circuit, ['out'], [free, held]);
    expect(worstError(values, [1, 3, 1, 3, 8, 8, 8, 8])).toBeLessThan(1e-9);
  });

  test('drive a current source, over many corners', async () => {
    const circuit = circuitOf('current\nI1 0 out 0\nR1 out 0 1k');
    const wave = { shape: 'lines', times: [0, 1e-6], levels: [0, 1e-3], period: 2e-6 };
    const { values } = await simulate(
      circuit,
      ['out'],
      [transient(circuit, 'I1', wave, 1e-3, 0.5e-6, 5)],
    );
    expect(worstError(values, [0, 0.5, 1, 0.5, 0])).toBeLessThan(1e-6);
  });

  test('read a comparator as high or low, however near its edge', async () => {
    const circuit = circuitOf(
      'comparator\nV1 in 0 0\nR1 in a 1k\nC1 a 0 100n\nB1 out 0 v=tanh(1e4*(v(a)-0.5))',
    );
    // The edge comes at 69.31 us, between the samples at 69.0 and 79.0 us.
    const { values } = await simulate(
      circuit,
      ['out'],
      [transient(circuit, 'V1', STEP, 9e-6, 1e-5, 40)],
    );
    expect(
      worstError(
        values,
        tabulate(40, (k) => (k < 7 ? -1 : 1)),
      ),
    ).toBeLessThan(1e-4);
  });

  test('cut off a response that grows without bound', async () => {
    const circuit = circuitOf('latch\nV1 in 0 0\nR1 in out 1k\nC1 out 0 1n\nG1 0 out out 0 0.5m');
    const faults = [scale(circuit, 'G1', 4)];
    const { values, failures } = await simulate(
      circuit,
      ['out'],
      [transient(circuit, 'V1', STEP, 5e-6, 1e-4, 50)],
      { faults },
    );
    expect(failures).toEqual([]);
    expect(values[0] / Math.expm1(5)).toBeCloseTo(1, 1);
    expect([...values.slice(1)]).toEqual(tabulate(49, () => OVERLOAD));
  });

  test('give up on a fault that oscillates, by a count of points', async () => {
    const circuit = circuitOf(`van der Pol
      V1 in 0 0
      R1 in out 100
      L1 out 0 1u
      C1 out 0 100p
      B1 out 0 i={0.01*v(out)*v(out)*v(out)}
      G1 0 out out 0 1m`);
    const faults = [[], scale(circuit, 'G1', 20)];
    const { values, failures } = await simulate(
      circuit,
      ['out'],
      [transient(circuit, 'V1', STEP, 0, 1e-3, 8)],
      { faults },
    );
    expect(failures).toEqual([
      { fault: 1, part: 0, analysis: 0, reason: expect.stringContaining('oscillates') },
    ]);
    expect([...values].map(Number.isNaN)).toEqual(tabulate(16, (k) => k >= 8));
  });
});

test('resampling is exact for cubics, and does not reach across a corner', () => {
  const times = Float64Array.of(0, 0.1, 0.3, 0.7, 1, 1.05, 1.2, 1.6, 2);
  const signal = (t) => (t <= 1 ? t ** 3 : 1 - 20 * (t - 1));
  const samples = new Float64Array(22);
  expect(resample(times, times.map(signal), { start: 0.03, interval: 0.1 }, samples)).toBe(20);
  expect(
    worstError(
      samples.slice(0, 20),
      tabulate(20, (k) => signal(0.03 + 0.1 * k)),
    ),
  ).toBeLessThan(1e-12);
});
