import { join } from 'node:path';
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { connect, open, scale, standardFaults } from '../../bench/support/campaigns.mjs';
import { activeFilter, lcLadder, rcLadder } from '../../bench/support/filters.mjs';
import { circuitOf, deviceOf, netlistAt, nodeOf } from '../../support/circuits.js';
import { CASES } from '../../support/files.js';
import { cardsOf } from './plain-decks.mjs';
import { bias, expectNear, simulate } from './simulate.js';

async function polesOf(circuit, faults = [[]]) {
  const { rows, failures } = await simulate(circuit, [{ kind: 'poles', bias }], {
    faults,
    probes: [],
  });
  expect(failures).toEqual([]);
  return rows;
}

const poleOf = async (cards) => (await polesOf(circuitOf(`t\nV1 in 0 0\n${cards}`)))[0];

describe('closed forms', () => {
  it.each([
    ['a series RLC', 'R1 in a 100\nL1 a b 10m\nC1 b 0 1u', [-5000, Math.sqrt(75e6)]],
    ['a loop of capacitors', 'C0 in 0 1u\nC1 in a 1u\nC2 a 0 3u\nR1 a 0 1k', [-250, 0]],
    ['a cut set of inductors', 'L1 in a 1\nL2 a b 3\nR1 b 0 1k', [-250, 0]],
    [
      'a perfect transformer',
      'R1 in a 300\nL1 a 0 0.7\nL2 b 0 2.8\nK1 L1 L2 1\nR2 b 0 1.2k',
      [-150 / 0.7, 0],
    ],
    ['a bootstrapped capacitor', 'R1 in a 1k\nC1 a 0 1u\nC2 a b 1\nE1 b 0 a 0 1', [-1000, 0]],
    ['an integrator', 'R1 in a 10k\nC1 a b 1u\nE1 b 0 0 a 1e6', [-100 / (1e6 + 1), 0]],
    [
      'an op-amp fed back the wrong way',
      'R1 in a 1k\nR2 a b 1k\nC1 a 0 1f\nE1 b 0 a 0 1e6',
      [(1e6 - 2) * 1e12, 0],
    ],
    ['1 fF beside 100 seconds', 'R1 in a 100meg\nC1 a 0 1u\nR2 a b 1k\nC2 b 0 1f', [-0.01, 0]],
  ])('%s', async (_, cards, pole) => expectNear(await poleOf(cards), pole, 1e-8));

  it('has no pole without a state', async () => {
    expect(await poleOf('R1 in a 1k\nR2 a 0 1k\nC1 in 0 1n')).toEqual([-Infinity, 0]);
  });

  it.each([
    'R1 in a 3.3k\nC1 a b 1.1n\nC2 b c 4.7n\nR2 c 0 77',
    'C1 in a 1.3n\nR1 a b 3.3k\nR2 b c 470\nC2 b 0 7n\nC3 c 0 3p',
    'R1 in a 330\nL1 a 0 3m\nL2 a 0 7m\nC1 a 0 1n',
  ])('puts a pole at the origin exactly: %j', async (cards) => {
    expect(await poleOf(cards)).toEqual([0, 0]);
  });

  it('puts the poles of a lossless network on the axis exactly', async () => {
    const [re, im] = await poleOf('L1 in a 1m\nC1 a 0 1u\nL2 a b 1m\nC2 b 0 1u');
    expect(re).toBe(0);
    expectNear([im], [Math.sqrt(((3 - Math.sqrt(5)) / 2) * 1e9)], 1e-12);
  });
});

describe('the cases', () => {
  it("finds bessel4's three unstable faults, and no others", async () => {
    const { circuit } = netlistAt(join(CASES, 'bessel4.cir'));
    const device = (name) => deviceOf(circuit, name);
    const to = (name, value) => scale(device(name), value / circuit.devices[device(name)].value);
    const bridge = (a, b, ohms) => connect([nodeOf(circuit, a), nodeOf(circuit, b)], ohms);
    const unstable = [to('R7', 10e3), to('R8', 100e3), bridge('n2', '0', 1e3)];
    const stable = [
      ...[to('C1', 3.3e-9), to('C2', 0.82e-9), to('C3', 1e-9), to('C3', 1e-11), to('C4', 3.9e-9)],
      ...[to('R1', 10e3), to('R6', 10e3), to('R2', 3e3), to('R3', 100e3), to('R5', 1.6e3)],
      ...['C1', 'R7'].map((name) => open({ device: device(name), pin: 0 })),
      ...[bridge('n1', 'mid', 1), bridge('p1', 'n1', 250), bridge('p1', 'mid', 2500)],
      ...[bridge('p2', 'out', 10e3), bridge('p2', 'n2', 100)],
    ];
    const poles = await polesOf(
      circuit,
      [...unstable, ...stable].map((edit) => [edit]),
    );
    expect(poles.map(([re]) => Math.sign(re))).toEqual([
      ...unstable.map(() => 1),
      ...stable.map(() => -1),
    ]);
  });

  it('agrees on the biquad with the roots of its determinant', async () => {
    const { circuit } = netlistAt(join(CASES, 'biquad.cir'));
    const faults = standardFaults(circuit);
    const rows = await polesOf(circuit, [...faults.values()]);
    const poles = new Map([...faults.keys()].map((id, fault) => [id, rows[fault]]));
    // From the determinant in exact fractions, and its roots to 120 digits.
    const exact = {
      'R4:open': [9700.659691648214, 496847.85155938944],
      'bridge:2:5': [497455.8678975046, 0],
      'bridge:3:6': [49499802.45078572, 0],
      'bridge:4:7': [49999799.49545, 0],
      'Rd:open': [-0.25747498225980575, 4999.989868668376],
      'R2:open': [-0.49999747961265456, 0],
      'R3:open': [-0.5049979744561388, 0],
      'C1:short': [-0.5049480051534552, 0],
    };
    for (const [id, pole] of Object.entries(exact)) {
      for (const k of [0, 1]) expectNear([poles.get(id)[k]], [pole[k]], 1e-6, id);
    }
    expect(rows.filter(([re]) => re >= 0)).toHaveLength(4);
  });
});

/** The rightmost pole by another route: the eigenvalues of (G + shift C)^-1 C, from the deck. */
function densePole(circuit, edits, shift) {
  const index = new Map([['0', 0]]);
  const at = (name) => index.get(name) ?? index.set(name, index.size).get(name);
  const terms = cardsOf(circuit, edits)
    .slice(0, -1)
    .flatMap((card) => {
      const [name, ...words] = card.split(' ');
      const value = Number(words.pop());
      const [ends, sensed] = [words.slice(0, 2).map(at), words.slice(2).map(at)];
      if (name[0] === 'R') return [[ends, ends, 1 / value, 0]];
      if (name[0] === 'C') return [[ends, ends, 0, value]];
      if (name[0] === 'G') return [[ends, sensed, value, 0]];
      const branch = [at(name), 0];
      const own = name[0] === 'E' ? [branch, sensed, -value, 0] : [branch, branch, 0, -value];
      return [[ends, branch, 1, 0], [branch, ends, 1, 0], own];
    });
  const [shifted, reactive] = [0, 1].map(() => Matrix.zeros(index.size - 1, index.size - 1));
  for (const [rows, columns, g, c] of terms) {
    for (const [i, j] of [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ]) {
      if (!rows[i] || !columns[j]) continue;
      const [row, column, sign] = [rows[i] - 1, columns[j] - 1, i === j ? 1 : -1];
      shifted.set(row, column, shifted.get(row, column) + sign * (g + shift * c));
      reactive.set(row, column, reactive.get(row, column) + sign * c);
    }
  }
  const found = new EigenvalueDecomposition(solve(shifted, reactive));
  return found.realEigenvalues
    .map((re, k) => [
      re,
      found.imaginaryEigenvalues[k],
      re ** 2 + found.imaginaryEigenvalues[k] ** 2,
    ])
    .filter(([, , squared]) => squared * shift ** 2 > 1e-7)
    .map(([re, im, squared]) => [shift - re / squared, Math.abs(im) / squared])
    .reduce((best, pole) => (pole[0] > best[0] ? pole : best));
}

describe('large circuits', () => {
  it('finds the slowest mode of an RC ladder of 200 nodes', async () => {
    const [pole] = await polesOf(circuitOf(rcLadder(200)), [[connect([1, 0])]]);
    expectNear(pole, [-4e7 * Math.sin(Math.PI / (4 * 199 + 2)) ** 2, 0], 1e-9);
  });

  it.each([
    ['an RC ladder', rcLadder(40), 29],
    ['an LC ladder', lcLadder(20), 11],
    ['an active filter', activeFilter(60, 'one-pole'), 37],
  ])('agrees with a dense solver on the faults of %s', async (_, text, stride) => {
    const circuit = circuitOf(text);
    const faults = [...standardFaults(circuit).values()].filter((_, k) => k % stride === 0);
    (await polesOf(circuit, faults)).forEach(([re], fault) => {
      const [expected] = densePole(circuit, faults[fault], 5e4);
      expect(Math.abs(re - expected), JSON.stringify(faults[fault])).toBeLessThan(
        1e-5 * Math.abs(expected) + 1e-6,
      );
    });
  });
});
