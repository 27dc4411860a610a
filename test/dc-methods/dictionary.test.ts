import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ambiguitySets } from '../../compiler/dc-dictionary/ambiguity-sets.js';
import { NodeSearch } from '../../compiler/dc-dictionary/node-search.js';
import { compile, simulateLot } from '../../dist/index.js';
import { errorsOf } from '../spec/projects.js';
import { specFor, testsOf } from '../support/specs.js';

const range = fc
  .tuple(fc.nat(12), fc.nat(3))
  .map(([low, width]) => ({ low, high: low + width, mean: low + width / 2 }));
const overlap = (a, b) => a.low <= b.high && b.low <= a.high;

test('two circuits share an ambiguity set just where their ranges overlap', () => {
  const property = fc.property(fc.array(range, { minLength: 1, maxLength: 8 }), (ranges) => {
    const sets = ambiguitySets(ranges);
    ranges.forEach((first, a) => {
      ranges.forEach((second, b) => {
        const share = sets.some(({ circuits }) => circuits.includes(a) && circuits.includes(b));
        expect(share).toBe(overlap(first, second));
      });
      for (const reading of [first.low, first.mean, first.high]) {
        const holding = sets.filter(({ low, high }) => low <= reading && reading <= high);
        expect(holding.length).toBeGreaterThan(0);
        for (const { circuits } of holding) expect(circuits).toContain(a);
      }
    });
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test('the fewest test nodes are those of brute force', async () => {
  const signal = fc.tuple(fc.array(range, { minLength: 6, maxLength: 6 }));
  const signals = fc.array(signal, { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(signals, async ([observed, ...nodes]) => {
    const search = new NodeSearch([observed], nodes, 6);
    const pairs = [0, 1, 2, 3, 4, 5].flatMap((b) => Array.from({ length: b }, (_, a) => [a, b]));
    const subsets = Array.from({ length: 2 ** nodes.length }, (_, bits) =>
      [...nodes.keys()].filter((node) => (bits >> node) & 1),
    );
    for (const [cover, wanted] of [
      [await search.fewestToDetect(), pairs.filter(([a]) => a === 0)],
      [await search.fewestToIsolate(), pairs],
    ]) {
      const apart = (set) =>
        wanted.filter(([a, b]) =>
          [observed, ...set.map((node) => nodes[node])].some(([r]) => !overlap(r[a], r[b])),
        ).length;
      const best = subsets.filter((set) => apart(set) === apart(subsets.at(-1)));
      expect(best).toContainEqual(cover.tests);
      expect(cover.tests.length).toBe(Math.min(...best.map(({ length }) => length)));
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 100 });
});

describe('three dividers, of which only one is observed', () => {
  // `big` swings furthest but sees one divider; `sum` sees both hidden ones.
  const DIVIDERS = `Dividers
Vin in 0 0
R1 in out 1k
R2 out 0 1k
R3 in x 1k
R4 x 0 1k
R5 in y 1k
R6 y 0 1k
Ebig big 0 x 0 10
Esum sum y x 0 1
.end
`;
  const compileFor = (goal, dcDictionary = {}) =>
    compile(
      specFor(DIVIDERS, {
        tolerances: [{ on: 'R*', by: '1%' }],
        faults: [{ kind: 'short', on: 'R*' }],
        stimuli: { dc: { kind: 'dc', source: 'Vin', level: 2, observe: 'v(out)' } },
        dcDictionary: { testNodes: ['big', 'y', 'sum'], ...dcDictionary },
        decision: { goal, limits: { sigma: 4 } },
        sampling: { goodParts: 200, faultyParts: 20 },
      }),
    );
  const signalsOf = (program) => [...new Set(testsOf(program).map(({ signal }) => signal))].sort();

  test('the exact search needs one node where the sensitivity factor takes two', async () => {
    const { program, coverage } = await compileFor('detect');
    const { observed, bySensitivity, fewestToDetect, signals } = coverage.dcDictionary;
    expect(observed.detected).toEqual(['R1:short', 'R2:short']);
    expect(observed.isolated).toEqual(['R1:short', 'R2:short']);
    // Each of a divider's two shorts moves its middle by 1 V.
    const factors = { 'v(out)': 2, 'v(big)': 200, 'v(y)': 2, 'v(sum)': 4 };
    for (const { signal, sensitivityFactor } of signals)
      expect(sensitivityFactor / factors[signal]).toBeCloseTo(1, 1);
    expect(bySensitivity.testNodes).toEqual(['v(big)', 'v(sum)']);
    expect(fewestToDetect).toMatchObject({ testNodes: ['v(sum)'], optimal: true });
    expect(fewestToDetect.isolated).toEqual(['R1:short', 'R2:short']);
    expect(signalsOf(program)).toEqual(['v(out)', 'v(sum)']);
    expect(coverage.coverage.value).toBe(1);
  });

  test('to diagnose takes two nodes, and fresh parts read within their sets', async () => {
    const compilation = await compileFor('diagnose');
    const { program, coverage } = compilation;
    const { chosen, fewestToIsolate, signals } = coverage.dcDictionary;
    expect(chosen).toHaveLength(2);
    expect(fewestToIsolate.isolated).toHaveLength(6);
    expect(coverage.ambiguityGroups).toHaveLength(6);
    for await (const { readings } of simulateLot(compilation, { parts: 5, fault: 'R5:short' })) {
      for (const { name, signal } of testsOf(program)) {
        const { sets } = signals.find((each) => each.signal === signal).steps[0];
        const set = sets.find(({ low, high }) => low <= readings[name] && readings[name] <= high);
        expect(set.faults).toContain('R5:short');
      }
    }
  });

  test('a resolution of 1.5 V leaves only the amplified node', async () => {
    const { coverage } = await compileFor('detect', { resolution: '1.5V' });
    expect(coverage.dcDictionary.allNodes.detected).toEqual(['R3:short', 'R4:short']);
    expect(coverage.dcDictionary.chosen).toEqual(['v(big)']);
  });
});

test.each([
  [{ dcDictionary: '{ testNodes: [mdi] }' }, /^1:29 no-match: "mdi" matches no node/],
  [{ dcDictionary: '{ testNodes: gnd }' }, /ground is no test node/],
  [
    {
      dcDictionary: '{ testNodes: mid }',
      stimuli: '{ s: { kind: sine, source: Vin, frequency: 1k, observe: v(out) } }',
    },
    /^1:\d+ missing-key: a DC dictionary needs a dc stimulus/,
  ],
])('refuses %j', async (sections, message) => {
  expect(await errorsOf(sections)).toEqual([expect.stringMatching(message)]);
});
