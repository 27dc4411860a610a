import { readBehavioural } from './behavioural.js';
import { readControlled } from './controlled.js';
import type { Line } from './line.js';
import { readCoupling, readPassive, readTransmissionLine } from './passives.js';
import { readSemiconductor } from './semiconductors.js';
import { readSource } from './sources.js';
import { readSwitch } from './switches.js';

const READERS: [string, (line: Line) => void][] = [
  ['RCL', readPassive],
  ['VI', readSource],
  ['EFGH', readControlled],
  ['DQJZM', readSemiconductor],
  ['B', readBehavioural],
  ['K', readCoupling],
  ['SW', readSwitch],
  ['T', readTransmissionLine],
];

const BUILD_IT = 'Replace it with a subcircuit of B sources, resistors and capacitors.';
const LUMP_IT = 'Replace it with a T line, or with a ladder of R, L and C.';

/** What each other letter is, and the way out. */
const REFUSALS: Record<string, [string, string] | undefined> = {
  A: ['an XSPICE code model or an LTspice special function', BUILD_IT],
  U: ['a digital primitive or a distributed RC line', BUILD_IT],
  N: [
    'a Verilog-A (OSDI) device',
    'Use a model that is built into ngspice, such as BSIM4 or VBIC.',
  ],
  O: ['a lossy line', LUMP_IT],
  P: ['a coupled line', LUMP_IT],
  Y: ['a lossy line', LUMP_IT],
};

export function readDevice(line: Line): void {
  const { letter } = line.element;
  if (/^\S+\s+__\S+$/.test(line.statement.text)) {
    const hint = 'In KiCad, give the symbol a simulation model, or exclude it from simulation.';
    line.refuse('no-model', 'has no simulation model', hint);
  }
  const reader = READERS.find(([letters]) => letters.includes(letter))?.[1];
  if (reader) return reader(line);
  const [what, hint] =
    REFUSALS[letter] ??
    line.refuse('bad-device', 'is no SPICE device', 'If the line is a comment, start it with *.');
  line.refuse('unsupported', `is ${what}, which cannot be simulated`, hint);
}
