import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatSum, minimalSum } from '../../compiler/kmap/boolean-function.js';
import { stuckAtTests } from '../../compiler/kmap/stuck-at.js';
import { compile } from '../../dist/index.js';
import { errorsOf } from '../spec/projects.js';
import { SPECS } from '../support/files.js';
import { idsWith, specFor, testsOf, variantOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const INPUTS = ['a', 'b', 'c'];
const CODES = [0, 1, 2, 3, 4, 5, 6, 7];
const tables = fc.array(fc.constantFrom(true, false, undefined), { minLength: 8, maxLength: 8 });

/** The printed function as gates. `stuck` holds one line, by its name, at a level. */
function simulate(text, code, stuck = {}) {
  const line = (name, level) => stuck[name] ?? level;
  const literal = (word) => {
    if (word === '0' || word === '1') return word === '1';
    const name = word.replace('!', '');
    return line(name, Boolean(code & (4 >> INPUTS.indexOf(name)))) !== word.startsWith('!');
  };
  const products = text.split(' | ').map((product, p) => {
    const levels = product.split(' & ').map((word, i) => line(`${p}.${i}`, literal(word)));
    return line(`${p}`, levels.every(Boolean));
  });
  return line('out', products.some(Boolean));
}

function fewest(items, isEnough) {
  const search = (chosen, from, size) =>
    size === 0
      ? isEnough(chosen)
      : items.some((item, i) => i >= from && search([...chosen, item], i + 1, size - 1));
  return CODES.concat(8).find((size) => search([], 0, size));
}

describe('boolean functions', () => {
  test('the sum fits the map, with as few products as brute force finds', async () => {
    const cubes = CODES.flatMap((mask) =>
      CODES.filter((value) => (value & mask) === value).map((value) =>
        CODES.filter((code) => (code & mask) === value),
      ),
    );
    const property = fc.asyncProperty(tables, async (table) => {
      const sum = await minimalSum(table);
      const text = formatSum(sum, INPUTS);
      for (const code of CODES)
        expect(simulate(text, code)).toBe(table[code] ?? simulate(text, code));
      const allowed = cubes.filter((cube) => cube.every((code) => table[code] !== false));
      const covers = (set) => CODES.every((code) => !table[code] || set.flat().includes(code));
      expect(sum.length).toBe(fewest(allowed, covers));
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });

  test('the vectors are the fewest that show every stuck line of the gates', async () => {
    const changing = tables.filter((table) => table.includes(true) && table.includes(false));
    const property = fc.asyncProperty(changing, async (table) => {
      const sum = await minimalSum(table);
      const text = formatSum(sum, INPUTS);
      const { vectors } = await stuckAtTests([{ name: 'y', table, sum }], INPUTS);
      const inner = CODES.flatMap((p) => [`${p}`, `${p}.0`, `${p}.1`, `${p}.2`]);
      const known = CODES.filter((code) => table[code] !== undefined);
      const showing = [...INPUTS, 'out', ...inner]
        .flatMap((name) => [{ [name]: false }, { [name]: true }])
        .map((stuck) => known.filter((code) => simulate(text, code, stuck) !== table[code]))
        .filter((codes) => codes.length > 0);
      const showsAll = (set) => showing.every((codes) => codes.some((code) => set.includes(code)));
      expect(showsAll(vectors.map(({ code }) => code))).toBe(true);
      expect(vectors.length).toBe(fewest(known, showsAll));
    });
    await fc.assert(property, { seed: 5, numRuns: 100 });
  });
});

describe('a block as a gate', () => {
  const AVERAGE = 'Mean\nVa a 0 0\nVb b 0 0\nVc c 0 0\nR1 a y 1k\nR2 b y 1k\nR3 c y 1k\n.end\n';
  const compileAverage = (gate, keys = {}) =>
    compile(
      specFor(AVERAGE, {
        tolerances: [{ on: 'R*', by: '2%' }],
        faults: [{ kind: 'short', on: 'R*' }],
        stimuli: { gate: { kind: 'dc', observe: 'v(y)', logic: { threshold: '1.5V' }, ...gate } },
        sampling: { goodParts: 200, faultyParts: 20 },
        ...keys,
      }),
    );

  test('the mean of three inputs is a majority gate, with six vectors', async () => {
    const { program, coverage } = await compileAverage({
      levels: { Va: [0, 3], Vb: [3, 0], Vc: [0, 3] },
    });
    const [{ outputs, vectors, untestable }] = coverage.kmaps;
    expect(outputs[0]).toMatchObject({ function: 'Va & Vb | Va & Vc | Vb & Vc', map: '00010111' });
    expect(vectors.map(({ code }) => code)).toEqual(['001', '010', '011', '100', '101', '110']);
    expect(untestable).toEqual([]);
    expect(program.steps).toHaveLength(6);
    for (const { stimulus, conditions, tests } of program.steps) {
      const mean = (stimulus.level + conditions.levels.Vb + conditions.levels.Vc) / 3;
      const limits = mean > 1.5 ? { low: 1.5, high: null } : { low: null, high: 1.5 };
      expect(tests).toMatchObject([limits]);
    }
    expect(idsWith(coverage, 'detected')).toHaveLength(3);
  });

  test("a code at which good parts disagree is a don't-care, and no vector", async () => {
    const { coverage } = await compileAverage({ levels: { Va: [0, 3], Vb: [0, 3], Vc: 1.5 } });
    expect(coverage.kmaps[0].outputs[0].map).toBe('0XX1');
    expect(coverage.kmaps[0].vectors.map(({ code }) => code)).toEqual(['00', '11']);
    expect(coverage.warnings.map(({ code }) => code)).toContain('no-logic-level');
    expect(coverage.yieldLoss.value).toBe(0);
  });

  test('each condition has a map of its own', async () => {
    const { coverage } = await compileAverage(
      { levels: { Va: [0, 3], Vb: [0, 3] } },
      { conditions: { levels: { Vc: [0, 3] } } },
    );
    expect(
      coverage.kmaps.map(({ conditions, outputs }) => [conditions, outputs[0].function]),
    ).toEqual([
      [{ levels: { Vc: 0 } }, 'Va & Vb'],
      [{ levels: { Vc: 3 } }, 'Va | Vb'],
    ]);
  });

  test.skipIf(!hasNgspice())("the comparator gets the thesis's three vectors", async () => {
    const sampling = { goodParts: 20, faultyParts: 2 };
    const { program, coverage } = await compile(
      variantOf(join(SPECS, 'comparator-kmap.yaml'), { sampling }),
    );
    expect(coverage.kmaps[0].outputs[0].function).toBe('Vp & !Vn');
    expect(coverage.kmaps[0].vectors.map(({ code }) => code)).toEqual(['00', '10', '11']);
    expect(
      testsOf(program)
        .map(({ low, high }) => `${low} ${high}`)
        .sort(),
    ).toEqual(['4.6 null', 'null 0.4', 'null 0.4']);
    expect(idsWith(coverage, 'detected')).toEqual(
      expect.arrayContaining(['X1.M9:ds-short', 'X1.M10:ds-short', 'X1.M9:d-open']),
    );
  });
});

test.each([
  ['level: [0, 1, 2], logic: { threshold: 1V }', /^1:\d+ .*two levels, and Vin has 3/],
  ['level: { from: 0, to: 1 }, logic: { threshold: 1V }', /Vin has a range/],
  ['level: 1, logic: { threshold: 1V }', /1 to 8 inputs, and this stimulus has 0/],
  ['level: [0, 1], logic: { low: 1V }', /needs "threshold", or both/],
  ['level: [0, 1], logic: { low: 1V, threshold: 2V }', /but not both/],
  ['level: [0, 1], logic: { low: 2V, high: 1V }', /"high" must be above "low"/],
  ['level: [0, 1], logic: { threshold: 1A }', /1A/],
  ['level: [0, 1], logic: { threshold: 1V }, limits: { sigma: 3 }', /"limits" has no use/],
])('refuses %s', async (keys, message) => {
  const stimuli = `{ s: { kind: dc, source: Vin, observe: v(out), ${keys} } }`;
  expect(await errorsOf({ stimuli })).toEqual([expect.stringMatching(message)]);
});
