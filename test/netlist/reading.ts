import { spawnSync } from 'node:child_process';
import { createLinearEngine } from '../../compiler/engines/linear/linear-engine.js';
import { AtecError } from '../../runtime/problems.js';
import { deviceOf, netlistOf, nodeOf } from '../support/circuits.js';
import { scratchFolder } from '../support/files.js';

const ONE_PART = { count: 1, values: new Float64Array() };

/** A netlist from lines separated by ` / `, under a title. */
export function read(lines, options = {}, files = {}) {
  return netlistOf(`title\n${lines.replaceAll(' / ', '\n')}\n`, files, options);
}

export function device({ circuit }, name) {
  return circuit.devices[deviceOf(circuit, name)];
}

export function codes({ warnings }) {
  return warnings.map(({ code }) => code);
}

/** The first error that `step` throws. */
export function refusal(step) {
  try {
    step();
  } catch (cause) {
    if (cause instanceof AtecError) return cause.problems[0];
    throw cause;
  }
  throw new Error('Nothing was refused');
}

export async function simulate(circuit, nodes, analysis, engine = createLinearEngine(), more = {}) {
  const probes = nodes.map((name) => ({ plus: nodeOf(circuit, name), minus: 0 }));
  const analyses = [{ bias: { levels: [] }, ...analysis }];
  const batch = { circuit, knobs: [], faults: [[]], parts: ONE_PART, analyses, probes, ...more };
  const { values, failures } = await engine.simulate(batch);
  if (failures.length > 0) throw new Error(failures[0].reason);
  return [...values];
}

export async function volts({ circuit }, node, engine) {
  return (await simulate(circuit, [node], { kind: 'op' }, engine))[0];
}

/** What ngspice itself prints for some expressions, given the text that we are given. */
export function askNgspice(text, expressions, { analysis = 'op', mode } = {}) {
  const prints = expressions.map((expression, i) => `let a${i} = ${expression}\nprint a${i}`);
  const control = ['.control', 'set numdgt=15', analysis, ...prints, '.endc', '.end'];
  const cwd = scratchFolder({ 'deck.cir': `${text}\n${control.join('\n')}\n` });
  const args = ['-b', '-n', ...(mode ? ['-D', `ngbehavior=${mode}`] : []), 'deck.cir'];
  const { stdout } = spawnSync('ngspice', args, { cwd, encoding: 'utf8', input: '' });
  return expressions.map((_, i) => Number(new RegExp(`^a${i} = (\\S+)`, 'm').exec(stdout)?.[1]));
}
