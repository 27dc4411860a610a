import { join } from 'node:path';
import { loadProject } from '../../compiler/project/load-project.js';
import { AtecError } from '../../runtime/problems.js';
import { scratchFolder } from '../support/files.js';

export const AMPLIFIER = `An amplifier with one of each kind of part
.param load=10k
.subckt stage in out vdd
M1 out in 0 0 nch w=10u l=2u m=3
M2 out out vdd vdd pch w=4u l=1u
Rb in 0 1Meg
.ends
.model nch nmos vto=0.7 kp=100u
.model pch pmos vto=-0.8 kp=40u
.model qn npn bf=100
.model jn njf vto=-2
.model dd d is=1e-14
Vdd vdd 0 5
Vin In 0 DC 1 SIN(1 0.1 1k)
Vclk clk 0 PULSE(0 5 0 1n 1n 1u 2u)
Vsense e e2 0
Ib vdd 01 1u
R1 In g 1k
R2 Out 0 {load}
C1 Out 0 1n
L1 e2 0 1m
D1 01 0 dd
X1 g mid vdd stage
Q1 vdd mid e qn
J1 vdd clk Out jn
.end
`;

const SECTIONS = {
  version: '1',
  circuit: '{ netlist: circuit.cir }',
  faults: '[{ kind: open, on: R1 }]',
  stimuli: '{ s: { kind: dc, source: Vin, observe: v(out) } }',
};

/** A small spec, with some sections replaced. Each section is one line, the given ones first. */
export function specText(sections) {
  const keys = new Set([...Object.keys(sections), ...Object.keys(SECTIONS)]);
  return [...keys].map((key) => `${key}: ${sections[key] ?? SECTIONS[key]}\n`).join('');
}

/** `spec` is a whole file, or sections for `specText`. */
export function projectOf(spec, files = {}) {
  const text = spec.constructor === Object ? specText(spec) : spec;
  const folder = scratchFolder({ 'spec.yaml': text, 'circuit.cir': AMPLIFIER, ...files });
  return loadProject(join(folder, 'spec.yaml'));
}

/** The errors of a spec, each as `line:column code: message hint`. */
export async function errorsOf(spec, files) {
  const cause = await projectOf(spec, files).then(
    () => new AtecError([]),
    (thrown) => thrown,
  );
  if (!(cause instanceof AtecError)) throw cause;
  return cause.problems
    .filter(({ severity }) => severity === 'error')
    .map(({ place, code, message, hint = '' }) =>
      `${place?.line}:${place?.column} ${code}: ${message} ${hint}`.trim(),
    );
}
