import { describe, expect, test } from 'vitest';
import { createNgspiceEngine } from '../../../compiler/engines/spice/ngspice-engine.js';
import { circuitOf, deviceOf } from '../../support/circuits.js';
import { ac, batchOf, bothEngines, cmosLowpass, op, open, scale, short, sine } from './batches.js';

// A part starts from the nominal one's solution, so Newton's method must end far within the bound.
const stage = (device, model) => `stage
  Vdd vdd 0 3
  Vin in 0 1.1
  Rg in g 20k
  Rd vdd out 2k
  Cl out 0 1p
  ${device}
  .options reltol=1e-9 vntol=1e-12 abstol=1e-16
  .model dev ${model}`;
const mos = (model) => stage('M1 out g 0 0 dev w=<M1.w=10e-6> l=<M1.l=1e-6>', `nmos ${model}`);

// <owner.parameter=nominal> is a knob.
const CIRCUITS = {
  'level 1': mos('level=1 vto=<dev.vto=0.7> uo=<dev.uo=500> tox=<dev.tox=2e-8>'),
  'level 2': mos('level=2 uo=<dev.uo=500> tox=<dev.tox=2e-8> nsub=<dev.nsub=5e16>'),
  'level 3': mos('level=3 vto=<dev.vto=0.7> uo=<dev.uo=500> tox=2e-8 nsub=<dev.nsub=5e16>'),
  BSIM3: mos('level=8 version=3.3.0 vth0=<dev.vth0=0.6> u0=<dev.u0=400> tox=<dev.tox=1e-8>'),
  BSIM4: mos('level=54 version=4.8 vth0=<dev.vth0=0.6> u0=<dev.u0=0.04> toxe=<dev.toxe=8e-9>'),
  'scaled BSIM4': stage(
    'M1 out g 0 0 dev w=<M1.w=10> l=<M1.l=1> nf=2\n.options scale=1e-6',
    'nmos level=54 version=4.8 toxe=8e-9',
  ),
  BJT: stage(
    'Q1 out g 0 dev area=<Q1.area=2>',
    'npn bf=<dev.bf=30> is=<dev.is=1e-15> rb=<dev.rb=100> cje=<dev.cje=1e-12>',
  ),
  diode: stage(
    'D1 out g dev area=<D1.area=2>',
    'd is=<dev.is=1e-14> n=<dev.n=1.2> rs=<dev.rs=50> cjo=<dev.cjo=1e-12>',
  ),
  JFET: stage('J1 out 0 g dev area=<J1.area=2>', 'njf vto=<dev.vto=-2> beta=<dev.beta=1e-4>'),
  VDMOS: stage(
    'M1 out g 0 dev',
    'vdmos vto=<dev.vto=0.8> kp=<dev.kp=0.005> rd=<dev.rd=5> cgs=<dev.cgs=1e-12>',
  ),
  'linear parts': stage(
    `R1 g a <R1.value=1000> m=2 tc1=0.01
     C1 a 0 <C1.value=1e-10> m=3
     L1 a b <L1.value=1e-3>
     L2 out c <L2.value=1e-3>
     K1 L1 L2 <K1.value=0.5>
     V1 b 0 <V1.value=0.2>
     E1 c d a 0 <E1.value=2>
     H1 d 0 V1 <H1.value=300>
     G1 out 0 a 0 <G1.value=1e-3>
     F1 out 0 V1 <F1.value=2>
     I1 0 a <I1.value=1e-5>`,
    'd',
  ),
  'parts that need a deck each': stage(
    'R1 g out <R1.value=1000> ac=<R1.ac=5000>\nG1 out 0 g 0 <G1.value=1e-3>',
    'd',
  ),
};
const KNOB = /<(\w+)\.(\w+)=([^>]+)>/g;
const factorOf = (part, knob) => 1 + 0.05 * part * (knob % 2 ? 1 : -1);

function withPart(text, part) {
  let knob = 0;
  return circuitOf(text.replace(KNOB, (...found) => `${found[3] * factorOf(part, knob++)}`));
}

const analysesOf = (circuit) => [
  op(circuit, { Vin: 1.3 }),
  op(circuit, {}, 100),
  ac(circuit, 'Vin', [1e3, 1e7]),
  sine(circuit, 'Vin', 1e6, 0.01, 0, 1.1),
];

describe.for(bothEngines())('the $name engine', ({ engine, isMissing }) => {
  const it = test.skipIf(isMissing);

  it.for(Object.keys(CIRCUITS))(
    'turns the knobs of %s as if the netlist were rewritten',
    async (name) => {
      const text = CIRCUITS[name];
      const circuit = withPart(text, 0);
      const found = [...text.matchAll(KNOB)];
      const knobs = found.map(([, owner, parameter]) =>
        owner === 'dev' ? { model: 0, parameter } : { device: deviceOf(circuit, owner), parameter },
      );
      const values = Float64Array.from(
        [-1, 1].flatMap((part) => found.map((knob, k) => knob[3] * factorOf(part, k))),
      );
      const signals = ['out', 'i(Vdd)'];
      const simulate = async (of, rest) =>
        (await engine().simulate(batchOf(of, signals, analysesOf(of), rest))).values;
      const turned = await simulate(circuit, { knobs, parts: { count: 2, values } });
      const second = turned.subarray(turned.length / 2);
      expect(
        await simulate(circuit, { knobs, parts: { count: 1, values: values.slice(knobs.length) } }),
      ).toEqual(second);
      const rewritten = await simulate(withPart(text, 1));
      // The ends of the row are the samples, whose steps each circuit chooses for itself.
      const allowed = (k) => (k < 12 ? 1e-8 : 1e-4) * Math.abs(rewritten[k]) + 1e-15;
      expect(
        [...rewritten.keys()].filter((k) => !(Math.abs(second[k] - rewritten[k]) <= allowed(k))),
      ).toEqual([]);
      expect(Math.abs(turned[0] / second[0] - 1)).toBeGreaterThan(1e-3);
    },
  );

  it("scales each part's own value", async () => {
    const circuit = circuitOf('divider\nV1 in 0 1\nR1 in out 1k\nR2 out 0 1k');
    const { values } = await engine().simulate(
      batchOf(circuit, ['out'], [op(circuit)], {
        knobs: [{ device: deviceOf(circuit, 'R1'), parameter: 'value' }],
        parts: { count: 2, values: Float64Array.of(500, 1500) },
        faults: [scale(circuit, 'R1', 2)],
      }),
    );
    expect([...values]).toEqual([expect.closeTo(0.5, 12), expect.closeTo(0.25, 12)]);
  });

  it('refuses a knob that the model does not have', async () => {
    const circuit = withPart(CIRCUITS['level 1'], 0);
    const rest = {
      knobs: [{ model: 0, parameter: 'vth0' }],
      parts: { count: 1, values: Float64Array.of(1) },
    };
    await expect(engine().simulate(batchOf(circuit, ['out'], [op(circuit)], rest))).rejects.toThrow(
      /test.cir:9.*dev.*vth0/,
    );
  });
});

test.skipIf(bothEngines()[0].isMissing)(
  "a run's bits do not depend on its batch, or on what ran before",
  async () => {
    const simulate = async (faults, parts, analyses) => {
      const circuit = cmosLowpass();
      const allFaults = [
        [],
        short(circuit, 'X1.M4', 0, 2),
        open(circuit, 'X1.M2', 2),
        short(circuit, 'X1.M4', 0, 1),
      ];
      const allAnalyses = [
        op(circuit, { Vin: 3 }),
        ac(circuit, 'Vin', [1e3, 1e4, 1e5]),
        op(circuit),
        sine(circuit, 'Vin', 1e6, 0.25, 1, 3),
      ];
      const knobs = [
        { model: 0, parameter: 'vto' },
        { device: deviceOf(circuit, 'X1.M1'), parameter: 'w' },
      ];
      const values = Float64Array.from(
        parts.flatMap((part) => [0.78 + 0.03 * part, 29e-6 + 1e-6 * part]),
      );
      const engine = createNgspiceEngine();
      const rest = {
        knobs,
        faults: faults.map((k) => allFaults[k]),
        parts: { count: parts.length, values },
      };
      const result = await engine.simulate(
        batchOf(
          circuit,
          ['out'],
          analyses.map((k) => allAnalyses[k]),
          rest,
        ),
      );
      await engine.close();
      return result;
    };
    const whole = await simulate([0, 1, 2, 3], [0, 1], [0, 1, 2, 3]);
    const [offsets, width] = [[0, 1, 7, 8, 72], 72];
    for (const [fault, analysis] of [
      [0, 0],
      [0, 1],
      [0, 3],
      [1, 0],
      [1, 3],
      [2, 2],
      [3, 2],
    ]) {
      const alone = await simulate([fault], [1], [analysis]);
      const row = (fault * 2 + 1) * width;
      expect(alone.values).toEqual(
        whole.values.slice(row + offsets[analysis], row + offsets[analysis + 1]),
      );
      const failed = whole.failures.filter(
        (run) => run.fault === fault && run.part === 1 && run.analysis === analysis,
      );
      expect(alone.failures.map(({ reason }) => reason)).toEqual(
        failed.map(({ reason }) => reason),
      );
    }
  },
);
