// Plain ngspice decks, written without any of the product's own deck or fault code.
import { spawnSync } from 'node:child_process';

const pairs = (parameters) => Object.entries(parameters).map(([name, value]) => `${name}=${value}`);

function deviceCard(circuit, device, index, stimulus) {
  const controls = (device.controls ?? []).map((each) => `${circuit.devices[each].kind}${each}`);
  const model = device.model === undefined ? [] : [`model${device.model}`];
  const value = stimulus[index] ?? device.value ?? 0;
  const tail = [value, ...model, ...pairs(device.parameters)];
  return [`${device.kind}${index}`, ...device.nodes, ...controls, ...tail].join(' ');
}

/** The cards of a circuit with a fault. `stimulus` maps a source's index to its text. */
export function cardsOf(original, edits = [], stimulus = {}) {
  const circuit = structuredClone(original);
  const added = [];
  edits.forEach((edit, k) => {
    if (edit.kind === 'scale') {
      const device = circuit.devices[edit.device];
      if (edit.parameter === 'value') device.value *= edit.factor;
      else device.parameters[edit.parameter] *= edit.factor;
    } else if (edit.kind === 'connect') {
      added.push(`Rjoin${k} ${edit.nodes.join(' ')} ${edit.resistance}`);
    } else {
      const node = circuit.devices[edit.terminals[0].device].nodes[edit.terminals[0].pin];
      for (const { device, pin } of edit.terminals) circuit.devices[device].nodes[pin] = `end${k}`;
      added.push(`Rgap${k} ${node} end${k} ${edit.resistance}`);
      added.push(`Cgap${k} ${node} end${k} ${edit.capacitance}`);
    }
  });
  return [
    ...circuit.devices.map((device, index) => deviceCard(circuit, device, index, stimulus)),
    ...circuit.models.map(
      ({ type, parameters }, index) =>
        `.model model${index} ${type} ${pairs(parameters).join(' ')}`,
    ),
    ...added,
    `.options ${pairs(circuit.options).join(' ')}`,
  ];
}

export function vectorOf(circuit, probe) {
  if ('source' in probe) return `i(${circuit.devices[probe.source].kind}${probe.source})`;
  return probe.minus ? `v(${probe.plus})-v(${probe.minus})` : `v(${probe.plus})`;
}

/**
 * Runs jobs of `{ cards, steps }` in one process. A step is `{ commands, vectors }`. Returns, for
 * each job, the numbers that its steps print, with a complex one as two.
 */
export function runNgspice(jobs) {
  const lines = ['set numdgt=16', 'set width=10000', 'set nomoremode'];
  for (const { cards, steps } of jobs) {
    lines.push(...['title', ...cards, '.end'].map((card) => `circbyline ${card}`), 'echo @job');
    for (const { commands, vectors } of steps) {
      lines.push(...commands);
      for (const vector of vectors) lines.push(`let shown = ${vector}`, 'print line shown');
    }
    lines.push('destroy all', 'remcirc');
  }
  const input = ['reference', '.control', ...lines, 'quit', '.endc', '.end'].join('\n');
  const { stdout } = spawnSync('ngspice', ['-n', '-b'], {
    input,
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  return stdout
    .split('@job')
    .slice(1)
    .map((text) =>
      [...text.matchAll(/^shown = (\([^)]*\)|.*)/gm)].flatMap(([, numbers]) =>
        numbers.match(/-?\d\.\d+e[-+]\d+/g).map(Number),
      ),
    );
}
