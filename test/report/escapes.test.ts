// Each case has one fault that escapes for a known cause. Following the advice must catch it.
import { describe, expect, it } from 'vitest';
import { compile } from '../../library.js';
import { hasNgspice } from '../support/tools.js';
import { FILTER, filterSpec, TONE } from './filter.js';

const LEVEL = { kind: 'dc', source: 'Vin', level: '1V', observe: ['v(out)'] };
const DIVIDER = 'divider\nVin in 0 0\nR1 in out 1k\nR2 out 0 1k\n';
const deviation = (on, by) => [{ kind: 'deviation', on, by }];

async function faultOf(keys, netlist, engine) {
  const { coverage } = await compile(filterSpec(keys, netlist), { jobs: 1, engine });
  return coverage.faults[0];
}

/** Gives the escaping fault, once the changed spec has detected it. */
async function follow(kind, keys, netlist, change, engine) {
  const fault = await faultOf(keys, netlist, engine);
  expect(['undetected', 'partial']).toContain(fault.status);
  const remedy = fault.remedies.find((each) => each.kind === kind);
  expect(remedy, JSON.stringify(fault)).toBeDefined();
  const caught = await faultOf({ ...keys, ...change(remedy) }, netlist, engine);
  expect(caught.status).toBe('detected');
  expect(caught.remedies).toBeUndefined();
  return { ...fault, remedy, kinds: fault.remedies.map((each) => each.kind) };
}

const observe =
  (plan) =>
  ({ stimulus, signal }) => ({
    stimuli: { [stimulus]: { ...plan, observe: [...plan.observe, signal] } },
  });

describe('the advice for an escaping fault', () => {
  it('names the node of a branch that nothing observes', async () => {
    const netlist = `${FILTER}R3 in side 1k\nR4 side 0 1k\n`;
    const fault = await follow(
      'observe',
      { faults: deviation('R4', '+50%') },
      netlist,
      observe(TONE),
    );
    expect(fault.reason).toBe('it changes no observed signal measurably, but does change v(side)');
    expect(fault.remedy.signal).toBe('v(side)');
    expect(fault.kinds).toEqual(['observe']);
  });

  it("names the source's current for a load across an ideal source", async () => {
    const netlist = `${FILTER}R3 in 0 1k\n`;
    const fault = await follow(
      'observe',
      { faults: deviation('R3', '-50%') },
      netlist,
      observe(TONE),
    );
    expect(fault.reason).toBe("it changes no top-level voltage, only a source's current: i(Vin)");
  });

  it('names a frequency for a corner far above the band', async () => {
    const keys = { faults: deviation('C2', '+100%') };
    const netlist =
      'buffered\nVin in 0 0\nE1 a 0 in 0 1\nR1 a b 1k\nR2 b 0 1k\nC2 b 0 100p\nE2 out 0 b 0 1\n';
    const fault = await follow('frequency', keys, netlist, ({ frequency }) => ({
      stimuli: { tone: { ...TONE, frequency: { from: '100Hz', to: frequency } } },
    }));
    // The corner is at 3.2 MHz, and a decade below it the gain moves by only 0.15%.
    expect(fault.remedy.frequency).toBe(1e6);
  });

  it('offers a tone for a capacitor that DC cannot see', async () => {
    const keys = { faults: [{ kind: 'open', on: 'C1' }], stimuli: { level: LEVEL } };
    const fault = await follow('frequency', keys, FILTER, ({ frequency }) => ({
      stimuli: {
        level: LEVEL,
        tone: { ...TONE, amplitude: '10mV', frequency, measure: ['gain', 'phase'] },
      },
    }));
    expect(fault.reason).toBe('it shows only at frequencies that the spec does not offer');
  });

  it('asks for less noise where noise hides the fault', async () => {
    const keys = {
      faults: deviation('R1', '+20%'),
      stimuli: { level: LEVEL },
      tester: { noise: { voltage: '30mV' } },
    };
    const fault = await follow('noise', keys, DIVIDER, ({ factor }) => ({
      tester: { noise: { voltage: 0.03 / factor } },
    }));
    // The output falls from 1/2 to 1/2.2 V.
    expect(fault.reason).toContain('by 45 mV, and the nearer limit');
    expect(fault.kinds).not.toContain('tolerances');
  });

  it('asks for tighter tolerances where they hide the fault', async () => {
    const keys = { faults: deviation('R1', '+4%'), stimuli: { level: LEVEL } };
    const fault = await follow('tolerances', keys, DIVIDER, ({ factor }) => ({
      tolerances: [{ on: 'R*', by: `${3 / factor}%` }],
    }));
    expect(fault.kinds).not.toContain('noise');
  });

  it('asks for a larger budget where the fault lies just beyond the limit', () =>
    follow(
      'yieldLoss',
      { faults: deviation('R1', '+7.5%'), stimuli: { level: LEVEL } },
      DIVIDER,
      ({ budget }) => ({
        decision: { limits: { yieldLoss: `${100 * budget}%` } },
      }),
    ));

  it('asks for limits from the spread where the written ones are too wide', () => {
    const keys = {
      faults: deviation('R1', '+20%'),
      stimuli: { level: LEVEL },
      decision: { limits: { within: '20%' } },
    };
    return follow('limits', keys, DIVIDER, ({ budget }) => ({
      decision: { limits: { yieldLoss: `${100 * budget}%` } },
    }));
  });

  it('offers nothing for a fault that nothing can show', async () => {
    const netlist = `${FILTER}E1 copy 0 out 0 1\nR3 copy 0 1k\n`;
    expect(await faultOf({ faults: deviation('R3', '-50%') }, netlist)).toMatchObject({
      status: 'undetected',
      reason: "it changes no top-level voltage and no source's current measurably",
      remedies: [],
    });
  });

  it.skipIf(!hasNgspice())('holds on ngspice too', async () => {
    const netlist = `${DIVIDER}R3 in side 1k\nD1 side 0 diode\n.model diode d\n`;
    const keys = {
      faults: [{ kind: 'short', on: 'R3' }],
      stimuli: { level: LEVEL },
      sampling: { goodParts: 128, faultyParts: 16 },
    };
    await follow('observe', keys, netlist, observe(LEVEL), 'ngspice');
  });
});
