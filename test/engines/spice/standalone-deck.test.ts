import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { writeStandaloneDeck } from '../../../compiler/engines/spice/standalone-deck.js';
import { circuitOf } from '../../support/circuits.js';
import { scratchFolder } from '../../support/files.js';
import { hasNgspice } from '../../support/tools.js';
import { cmosLowpass, open, scale } from './batches.js';

function printedByNgspice(deck, vector) {
  const text = deck.replace('.end', `.control\nop\nprint ${vector}\nquit\n.endc\n.end`);
  const cwd = scratchFolder({ 'deck.cir': text });
  const output = execFileSync('ngspice', ['-n', '-b', 'deck.cir'], {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  return Number(/^[vi]\(.*\) = (\S+)/m.exec(output)[1]);
}

test('a deck keeps safe names, mends the others, and marks the fault', () => {
  const circuit = circuitOf(`Odd names
    V1 +V 0 2 sin(2 1 1k)
    R1 +V d<0> 1k
    R2 d<0> d_0_ 1k
    X1 d_0_ leg
    .subckt leg top
    R1 top 0 2k
    .ends`);
  const edits = [...open(circuit, 'R2', 0), ...scale(circuit, 'X1.R1', 1.5)];
  expect(writeStandaloneDeck(circuit, edits, '*# shell\n.include x').split('\n')).toEqual([
    '* # shell .include x',
    'V1 pV 0 dc 2 sin(2 1 1000)',
    'R1 pV d_0__2 1000',
    '* Changed by the fault:',
    'R2 d_0__open d_0_ 1000',
    '* Changed by the fault:',
    'R_X1_R1 d_0_ 0 3000',
    '* Added by the fault:',
    'Rfault d_0__2 d_0__open 100000000',
    '* Added by the fault:',
    'Cfault d_0__2 d_0__open 1e-15',
    '.end',
    '',
  ]);
});

test.skipIf(!hasNgspice())('ngspice runs a deck as it stands', () => {
  const circuit = cmosLowpass();
  expect(printedByNgspice(writeStandaloneDeck(circuit, []), 'i(Vdd)')).toBeCloseTo(-139.92e-6, 7);
  const unbiased = writeStandaloneDeck(circuit, open(circuit, 'X1.Rb', 0));
  expect(Math.abs(printedByNgspice(unbiased, 'i(Vdd)'))).toBeLessThan(1e-6);
});
