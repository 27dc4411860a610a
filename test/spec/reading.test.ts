import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { CASES } from '../support/files.js';
import { errorsOf, projectOf, specText } from './projects.js';

const essence = ({ faults, stimuli, tester, decision }) =>
  JSON.stringify({ faults, stimuli, tester, decision }, (key, value) =>
    key === 'place' ? undefined : value,
  );

describe('a spec as people save it', () => {
  const clean = specText({
    tester: '{ noise: { voltage: 50uV }, sourceResistance: 4.7k }',
    faults: '[{ kind: deviation, on: R1, by: [-5%, +5%] }]',
    decision: '{ limits: { yieldLoss: 1% }, goal: diagnose }',
  });
  const typed = specText({
    tester: '{ Noise: { VOLTAGE: 50 µV }, source_resistance: 4k7 }',
    faults: '[{ Kind: Deviation, ON: r1, by: ±5 % }]',
    decision: '{ limits: { yieldloss: 0.01 }, goal: DIAGNOSE }',
  }).replaceAll('\n', '\r\n');

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('reads %s', async (encoding) => {
    const bytes = iconv.encode(typed, encoding, { addBOM: true });
    expect(essence(await projectOf(bytes))).toBe(essence(await projectOf(clean)));
  });

  it('follows anchors and merges', async () => {
    const stimuli =
      '{ a: &a { kind: dc, source: Vin, level: 2, observe: v(out) }, b: { <<: *a, level: 3 } }';
    const project = await projectOf({ stimuli });
    expect(project.stimuli.map(({ source, level }) => [source, level.values])).toEqual([
      ['Vin', [2]],
      ['Vin', [3]],
    ]);
  });

  it('takes an empty section for none', async () => {
    expect((await projectOf({ tolerances: '' })).variation.knobs).toEqual([]);
  });

  it('doubts a comma that may be a decimal one', async () => {
    const { warnings } = await projectOf({ faults: '[{ kind: deviation, on: C1, to: [3,3nF] }]' });
    expect(warnings.map(({ message }) => message)).toContain('"3,3nF" is read as two values');
  });
});

describe('errors', () => {
  const tone = (keys) => ({
    stimuli: `{ s: { kind: sine, source: Vin, observe: v(out), ${keys} } }`,
  });

  it.each([
    [{ tolerence: '[]' }, /^1:1 unknown-key: .*"tolerence" Did you mean "tolerances"\?/],
    [{ circuit: '{ netlst: a.cir }' }, /^1:12 unknown-key: .* Did you mean "netlist"\?/],
    [{ circuit: '{}' }, /^1:1 missing-key: circuit needs the key "netlist"/],
    [{ version: '2' }, /^1:10 wrong-value: version must be 1, but is "2"/],
    [{ seed: '1.5' }, /seed must be a whole number/],
    [
      { faults: '[{ kind: opne, on: R1 }]' },
      /^1:18 .*bridge or stuck, but is "opne" Did you mean "open"/,
    ],
    [{ faults: '[{ on: R1 }]' }, /faults\[0\] needs the key "kind"/],
    [{ faults: '[{ kind: open, on: *1 }]' }, /^1:28 unknown-alias: .*quotes/],
    [{ faults: '[{ kind: open, on: * }]' }, /^1:28 yaml-syntax: .*quotes/],
    [{ faults: '[{ kind: open, on: [] }]' }, /faults\[0\].on must not be empty/],
    [{ faults: '[{ kind: open, on: R1, on: R2 }]' }, /^1:32 duplicate-key/],
    [{ faults: '[{ kind: open, on: R1, resistance: 1M }]' }, /^1:44 ambiguous-number: .*Meg/],
    [{ faults: '[]' }, /nothing to test for/],
    [
      { stimuli: '{ s: { kind: dc, source: Vin, observe: [v(g,out)] } }' },
      /split-signal: .*"v\(a,b\)"/,
    ],
    [{ stimuli: '{ s: { kind: dc, source: Vin, observe: v(g,out) } }' }, /split-signal/],
    [tone('frequency: 1kV'), /wrong-unit: "1kV" is in V, but Hz is expected/],
    [tone('frequency: 0'), /frequency must be above 0 Hz/],
    [tone('frequency: .inf'), /must be a number in Hz, a list or a range/],
    [tone('frequency: { from: 2k, to: 1k }'), /"to" must be above "from"/],
    [tone('frequency: 1k, amplitude: 1mA'), /"1mA" is in A, but V is expected/],
    [{ decision: '{ minCoverage: 95 }' }, /at most 100%, but is 95 Did you mean "95%"/],
    [{ decision: '{ goal:grade }' }, /space after the colon/],
    [{ tester: '\n\tnoise: {}' }, /^2:1 yaml-syntax: a tab/],
    ['', /the file must be a mapping, but is empty/],
  ])('explains %j', async (spec, expected) => {
    expect(await errorsOf(spec)).toEqual([expect.stringMatching(expected)]);
  });

  it('come together from the schema, the binding and the faults, in the order of the file', async () => {
    const errors = await errorsOf({
      faults: '[{ kind: shrt, on: R1 }, { kind: open, on: R9 }]',
      tolerances: '[{ on: C1, by: 1V }]',
      stimuli: '{ s: { kind: dc, source: Vim, observe: v(outt) } }',
      targets: '[pyvsia]',
    });
    expect(errors.map((text) => text.split(': ')[0])).toEqual([
      '1:18 wrong-value',
      '1:52 no-match',
      '2:28 wrong-unit',
      '3:35 unknown-source',
      '3:49 unknown-node',
      '4:11 unknown-target',
    ]);
  });

  it("come together with the netlist's", async () => {
    const errors = await errorsOf(
      { seed: 'x' },
      { 'circuit.cir': 'title\nV1 a 0 1\nX1 a 0 absent\n' },
    );
    expect(errors).toEqual([expect.stringMatching(/seed/), expect.stringMatching(/^3:.*absent/)]);
  });
});

describe('hostile files', () => {
  it('refuses aliases that multiply', async () => {
    const many = (item) => `[${Array(600).fill(item).join(', ')}]`;
    const faults = `[&r { kind: open, on: ${many('R1')} }, ${many('*r').slice(1)}`;
    expect(await errorsOf({ faults })).toEqual([expect.stringMatching(/too-many-aliases/)]);
  });

  it.each([
    ['a list that holds itself', { faults: '&f [*f]' }],
    ['a mapping that merges itself', { tester: '&t { <<: *t }' }],
    ['deep nesting', { faults: '['.repeat(20_000) + ']'.repeat(20_000) }],
    ['keys of the prototype', { decision: '{ __proto__: 1, constructor: 2 }' }],
  ])('refuses %s', async (_, spec) => {
    expect(await errorsOf(spec)).not.toEqual([]);
  });

  it('loads or explains any edit of the cases', async () => {
    const names = readdirSync(CASES).filter((name) => /\.(yaml|cir)$/.test(name));
    const read = (name) => readFileSync(join(CASES, name), 'utf8');
    const specs = names.filter((name) => name.endsWith('.yaml')).map(read);
    const word = fc.constantFrom(
      '',
      '0',
      '-1',
      '1e308',
      '[]',
      '{}',
      'null',
      '"*"',
      '*a',
      '&a x',
      '[[1]]',
      '{ a: 1 }',
      '±1',
      '5%',
      'toString',
      'true',
      ':',
      '"',
      'R1',
      'Vin',
      'from',
      'on',
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(word, fc.string({ maxLength: 4 }))), {
      minLength: 1,
      maxLength: 2,
    });
    const holds = fc.asyncProperty(fc.constantFrom(...specs), edits, async (spec, changes) => {
      const tokens = spec.replace(/#.*/, '').split(/([^\s:,[\]{}]+)/);
      for (const [at, text] of changes) tokens[2 * (at % (tokens.length >> 1)) + 1] = text;
      const [netlist] = /\S+\.cir/.exec(spec);
      const errors = await errorsOf(tokens.join(''), { [netlist]: read(netlist) });
      for (const text of errors) expect(text).not.toMatch(/undefined|NaN|\[object/);
    });
    await fc.assert(holds, { seed: 4, numRuns: 150 });
  });
});
