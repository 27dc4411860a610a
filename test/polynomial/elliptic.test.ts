import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { compile, createEvaluator, loadProject, simulateLot } from '../../index.js';
import { sealProgram } from '../../runtime/evaluator/evaluator.js';
import { ROOT } from '../support/files.js';
import { specFor } from '../support/specs.js';

const NETLIST = readFileSync(join(ROOT, 'specs/elliptic.cir'), 'utf8');
const { circuit: _circuit, ...EXAMPLE } = parse(
  readFileSync(join(ROOT, 'specs/elliptic.yaml'), 'utf8'),
);

/** The results of parts with a fault that the compile need not have known. */
async function resultsWith(compilation, netlist, rule) {
  const project = await loadProject(specFor(netlist, { ...EXAMPLE, faults: [rule] }));
  const lot = simulateLot({ ...compilation, project }, { parts: 6, fault: project.faults[0].id });
  const evaluator = createEvaluator(compilation.program);
  const results = [];
  for await (const part of lot) results.push(evaluator.evaluate(part));
  return results;
}

function expectLocated(results, part, percent) {
  for (const { verdict, deviations } of results) {
    expect(verdict).toBe('fail');
    expect(deviations[0].part).toBe(part);
    expect(deviations[0].probability).toBeGreaterThan(0.9);
    expect(Math.abs(100 * deviations[0].deviation - percent)).toBeLessThan(2.5);
  }
}

const deviation = (on, percent) => ({ kind: 'deviation', on, by: [`${percent}%`] });
const faultOf = ({ coverage }, id) => coverage.faults.find((fault) => fault.id === id);

// The example itself takes minutes, so its tones and its saturation are tested apart.
describe('the elliptic filter, with op-amps that do not saturate', () => {
  const netlist = NETLIST.replace(/^B1 .*\n/m, '');
  let compilation;
  beforeAll(async () => {
    const curve = { ...EXAMPLE.stimuli.curve, points: 2, degree: 1 };
    compilation = await compile(specFor(netlist, { ...EXAMPLE, stimuli: { curve } }));
  });

  it('sweeps at DC and at a few tones of its own choice', () => {
    const tones = new Set(compilation.program.steps.map(({ stimulus }) => stimulus.frequency));
    expect(tones.delete(undefined)).toBe(true);
    expect(tones.size).toBeGreaterThan(1);
    expect(tones.size).toBeLessThanOrEqual(4);
  });

  it('detects and locates each fault, or says why not', () => {
    for (const { id, status, located, reason } of compilation.coverage.faults) {
      if (!id.endsWith('+5%')) expect(status, id).toBe('detected');
      expect(reason === undefined, id).toBe(status === 'detected' && located.value >= 0.75);
    }
    expect(faultOf(compilation, 'R1:-20%').located.value).toBeGreaterThan(0.95);
    // In the transfer function, C2 R3 R5 / R6 is one number.
    expect(faultOf(compilation, 'R3:-10%').reason).toMatch(/not located: .*R5/);
  });

  it.each([
    ['R1', 17],
    ['C1', 12],
    ['C4', -13],
    ['R2', -9],
  ])('locates %s at %d percent, which the fault list lacks', async (part, percent) => {
    expectLocated(await resultsWith(compilation, netlist, deviation(part, percent)), part, percent);
  });

  it('shares the probability among parts that read alike', async () => {
    for (const { deviations } of await resultsWith(compilation, netlist, deviation('R5', 12))) {
      expect(deviations.map(({ part }) => part)).toEqual(expect.arrayContaining(['R3', 'R5']));
      expect(deviations[0].probability).toBeLessThan(0.5);
    }
  });

  it('names no part for a fault that is no deviation', async () => {
    for (const result of await resultsWith(compilation, netlist, { kind: 'open', on: 'C1' })) {
      expect(result).toMatchObject({ verdict: 'fail', deviations: [] });
    }
  });

  it('refuses a program whose locator is damaged', () => {
    const { checksum: _checksum, ...program } = structuredClone(compilation.program);
    program.dictionary.locator.paths[0].changes[0].pop();
    expect(() => createEvaluator(sealProgram(program))).toThrow(/locator does not fit/);
  });
});

describe('the elliptic filter at DC, where it saturates', () => {
  let compilation;
  beforeAll(async () => {
    const { frequency: _frequency, ...curve } = EXAMPLE.stimuli.curve;
    const faults = [deviation(['R4', 'R7', 'C1'], 10)];
    compilation = await compile(specFor(NETLIST, { ...EXAMPLE, faults, stimuli: { curve } }));
  });

  it('tells a gain before the saturation from one after it', async () => {
    for (const part of ['R4', 'R7'])
      expectLocated(await resultsWith(compilation, NETLIST, deviation(part, 18)), part, 18);
  });

  it('says that a capacitor cannot show', () => {
    expect(faultOf(compilation, 'C1:+10%')).toMatchObject({
      status: 'undetected',
      reason: expect.stringContaining('no test fails, however far up C1 goes'),
    });
  });
});
