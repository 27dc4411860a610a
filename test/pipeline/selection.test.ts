import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { CASES } from '../support/files.js';
import { idsWith, specFor, testsOf, variantOf } from '../support/specs.js';

const dcOf = (source, observe, keys) => ({
  kind: 'dc',
  source,
  level: 1,
  observe: [observe],
  ...keys,
});
const TWO_DIVIDERS =
  'two dividers\nVa a 0 0\nR1 a x 1k\nR2 x 0 1k\nVb b 0 0\nR3 b y 1k\nR4 y 0 1k\n';

describe('choosing and ordering', () => {
  const stimuli = { first: dcOf('Va', 'v(x)'), second: dcOf('Vb', 'v(y)') };

  it('runs first the step that rejects the likeliest faults', async () => {
    const orderWith = async (weight) => {
      const faults = [
        { kind: 'open', on: 'R1' },
        { kind: 'open', on: 'R3', weight },
      ];
      return (await compile(specFor(TWO_DIVIDERS, { faults, stimuli }))).program.steps.map(
        ({ id }) => id,
      );
    };
    expect(await orderWith(5)).toEqual(['second', 'first']);
    expect(await orderWith(0.2)).toEqual(['first', 'second']);
  });

  it('drops a step that catches nothing, unless the goal is to grade', async () => {
    const faults = [{ kind: 'open', on: 'R1' }];
    const stepsFor = async (goal) =>
      (await compile(specFor(TWO_DIVIDERS, { faults, stimuli, decision: { goal } }))).program.steps;
    expect(await stepsFor('detect')).toHaveLength(1);
    expect(await stepsFor('grade')).toHaveLength(2);
  });

  it('takes the widest margin among tests of equal cost', async () => {
    const keys = {
      faults: [{ kind: 'deviation', on: 'R1', by: ['+1%'] }],
      stimuli: { level: dcOf('Va', 'v(x)', { level: [1, 5, 2] }) },
    };
    expect((await compile(specFor(TWO_DIVIDERS, keys))).program.steps[0].stimulus.level).toBe(5);
  });

  it('warns, and still tests something, where nothing can be detected', async () => {
    const keys = { faults: [{ kind: 'open', on: 'R3' }], stimuli: { first: stimuli.first } };
    const { program, coverage } = await compile(specFor(TWO_DIVIDERS, keys));
    expect(testsOf(program)).toHaveLength(1);
    expect(coverage.warnings.map(({ code }) => code)).toContain('nothing-detected');
    expect(coverage.faults[0]).toMatchObject({
      status: 'undetected',
      pod: coverage.yieldLoss.value,
    });
  });

  it('finds a narrow resonance between the points of its grid', async () => {
    // Q is 2000 at 5033 Hz. Away from the peak, a change in R1 hides in the noise.
    const tank =
      'series resonance\nVin in 0 0\nL1 in a 100m\nC1 a b 10n\nR1 b out 0.58\nR2 out 0 1\n';
    const sweep = {
      kind: 'sine',
      source: 'Vin',
      amplitude: 0.1,
      frequency: { from: 100, to: 1e5 },
      observe: ['v(out)'],
    };
    const keys = { faults: [{ kind: 'deviation', on: 'R1', by: ['+10%'] }], stimuli: { sweep } };
    const { program, coverage } = await compile(specFor(tank, keys));
    expect(Math.abs(program.steps[0].stimulus.frequency - 5032.9)).toBeLessThan(5);
    expect(coverage.faults[0].status).toBe('detected');
  });
});

describe('conditions', () => {
  it('simulates a step at its temperature and supply', async () => {
    const netlist =
      'a warm divider\nVa a 0 0\nR1 a x 1k\nR2 x 0 1k tc1=0.004\nVs s 0 1\nR3 s x 1Meg\n';
    const level = dcOf('Va', 'v(x)', { conditions: { temperature: 127, levels: { Vs: 3 } } });
    const { program } = await compile(
      specFor(netlist, {
        faults: [{ kind: 'open', on: 'R2' }],
        stimuli: { level },
        tester: 'ideal',
        decision: { limits: { within: '1%' } },
      }),
    );
    expect(program.steps[0].conditions).toEqual({ temperature: 127, levels: { Vs: 3 } });
    expect(testsOf(program)[0].expected.mean).toBeCloseTo(
      (1 / 1e3 + 3 / 1e6) / (1 / 1e3 + 1 / 1400 + 1 / 1e6),
      7,
    );
  });
});

describe('test numbers and bins', () => {
  const faults = [{ kind: 'open', on: ['R1', 'R3'] }];
  const stimuli = { first: dcOf('Va', 'v(x)'), second: dcOf('Vb', 'v(y)') };
  const numbersOf = async (keys) => {
    const { program } = await compile(specFor(TWO_DIVIDERS, { faults, ...keys }));
    return Object.fromEntries(
      testsOf(program).map(({ name, number, bin }) => [name, { number, bin }]),
    );
  };

  it('stay when another stimulus comes or goes', async () => {
    const alone = await numbersOf({ stimuli: { second: stimuli.second } });
    expect(await numbersOf({ stimuli })).toMatchObject(alone);
  });

  it('can be set by name', async () => {
    const numbers = await numbersOf({
      stimuli,
      binning: { pass: 2, tests: [{ name: 'second*', number: 70, bin: 9 }] },
    });
    expect(numbers.second_dc_v_y).toEqual({ number: 70, bin: 9 });
    expect(numbers.first_dc_v_x.bin).not.toBe(2);
  });
});

describe('hybrid simulation', () => {
  it('agrees with the exhaustive reference, for far fewer simulations', async () => {
    const spec = variantOf(join(CASES, 'biquad.yaml'), {
      sampling: { goodParts: 4000, faultyParts: 800 },
      faults: [{ kind: 'deviation', on: ['R*', 'C*'], by: ['-3%', '+20%'] }],
    });
    const [hybrid, exhaustive] = await Promise.all(
      [false, true].map((exhaustive) => compile(spec, { exhaustive, cache: false })),
    );
    expect(exhaustive.coverage.simulations).toBeGreaterThan(5 * hybrid.coverage.simulations);
    expect(exhaustive.coverage.faults.every(({ parts }) => parts === 800)).toBe(true);
    expect(
      Math.abs(hybrid.coverage.coverage.value - exhaustive.coverage.coverage.value),
    ).toBeLessThan(0.01);
    expect(idsWith(hybrid.coverage, 'undetected')).toEqual(
      idsWith(exhaustive.coverage, 'undetected'),
    );
  });
});

describe('without tolerances', () => {
  it('tests where the margin is widest, not at the quick edge of the range', async () => {
    const sweep = {
      kind: 'sine',
      source: 'Vin',
      amplitude: 1,
      frequency: { from: 10, to: 5000 },
      observe: ['v(7)'],
    };
    const keys = {
      stimuli: { sweep },
      faults: [{ kind: 'deviation', on: 'Rd', by: ['+20%'] }],
      decision: { limits: { within: '5%' } },
    };
    const { program } = await compile(variantOf(join(CASES, 'biquad-grade.yaml'), keys));
    // The damping shows most at the resonance, 796 Hz. The range reaches from 396 Hz to 1599 Hz.
    expect(program.steps[0].stimulus.frequency).toBeGreaterThan(700);
    expect(program.steps[0].stimulus.frequency).toBeLessThan(900);
  });
});
