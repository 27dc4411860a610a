// Fault simulation as one would script it in native ngspice, with none of the product's decks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { drawParts } from '../../../dist/compiler/variation/parts.js';
import { cardsOf, vectorOf } from '../../engines/linear/plain-decks.mjs';

/** A loop that takes longer than this for each part is ended, and counts as done. */
const MOST_SECONDS_FOR_A_PART = 3;

/** The faults that differ from each other, each weighing as much as all that it stands for. */
function distinctFaults({ faults }) {
  const included = faults.filter(({ excluded }) => !excluded);
  return included
    .filter(({ sameAs }) => !sameAs)
    .map(({ id, edits }) => ({
      edits,
      weight: included
        .filter((fault) => (fault.sameAs ?? fault.id) === id)
        .reduce((sum, { weight }) => sum + weight, 0),
    }));
}

const nameOf = ({ circuit }, device) => `${circuit.devices[device].kind}${device}`;
const deviceOf = ({ sources }, name) => sources.find((source) => source.name === name).device;
const vectorFor = ({ circuit, signals }, signal) =>
  vectorOf(circuit, signals.find(({ name }) => name === signal).probe);

/** One process, with a deck for a fault and `alter` for each part. Gives what it prints. */
async function loop(project, edits, parts, commands, stimulus = {}) {
  const { circuit, variation } = project;
  const { knobs } = variation;
  const alter = ({ device, model, parameter }, value) =>
    device === undefined
      ? `altermod model${model} ${parameter} = ${value}`
      : `alter ${nameOf(project, device)} ${parameter === 'value' ? '' : parameter} = ${value}`;
  const transistors = [...circuit.devices.keys()].filter((at) => circuit.devices[at].kind === 'M');
  const values = { ...Object.fromEntries(transistors.map((device) => [device, ''])), ...stimulus };
  const lines = [
    'plain',
    ...cardsOf(circuit, edits, values),
    `.save ${project.signals.map(({ probe }) => vectorOf(circuit, probe)).join(' ')}`,
    '.control',
    'set num_threads=1',
    ...Array.from({ length: parts.count }, (_, part) => [
      ...knobs.map((knob, k) => alter(knob, parts.values[part * knobs.length + k])),
      `echo @part`,
      ...commands,
      'destroy all',
    ]).flat(),
    'quit',
    '.endc',
    '.end',
  ];
  const start = performance.now();
  const child = spawn('ngspice', ['-n', '-b'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    timeout: 1000 * MOST_SECONDS_FOR_A_PART * Math.max(1, parts.count),
    killSignal: 'SIGKILL',
  });
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  child.stdin.end(lines.join('\n'));
  await once(child, 'close');
  return { output, seconds: (performance.now() - start) / 1000 };
}

async function onAllCores(items, work) {
  const results = [];
  const queue = items.entries();
  const lane = async () => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  return results;
}

/**
 * The seconds that a loop over every fault, candidate and part would take on all cores. `timed`
 * parts of each fault are run, less the start of their process, and multiplied up to `parts`. The
 * loop is spared its good parts, its output and all transients, which favours it.
 */
export async function plainCampaignSeconds(project, timed, parts) {
  const commands = project.stimuli.flatMap((plan) => commandsOf(project, plan));
  const sample = drawParts(project.variation, 1, 'plain', 0, timed);
  const runs = await onAllCores(distinctFaults(project), async ({ edits }) => {
    const { output, seconds } = await loop(project, edits, sample, commands);
    const idle = await loop(project, edits, { count: 0 }, []);
    return { seconds: seconds - idle.seconds, ran: output.includes('No. of Data Rows') };
  });
  if (runs.filter(({ ran }) => ran).length < 0.9 * runs.length)
    throw new Error('The plain loop did not run.');
  const total = runs.reduce((sum, { seconds }) => sum + seconds, 0);
  return (total * parts) / timed / availableParallelism();
}

function commandsOf(project, { kind, source, level, offset, frequency, conditions }) {
  const [{ levels = {} }] = conditions;
  const name = (each) => nameOf(project, deviceOf(project, each));
  const rest = (each) => project.circuit.devices[deviceOf(project, each)].value;
  const analysis = kind === 'dc' ? 'op' : `ac dec 5 ${frequency.from} ${frequency.to}`;
  return [
    ...Object.entries(levels).map(([each, volts]) => `alter ${name(each)} dc = ${volts}`),
    `alter ${name(source)} ac = 1`,
    ...(level ?? offset).values.flatMap((volts) => [
      `alter ${name(source)} dc = ${volts}`,
      analysis,
    ]),
    `alter ${name(source)} ac = 0`,
    ...[source, ...Object.keys(levels)].map((each) => `alter ${name(each)} dc = ${rest(each)}`),
  ];
}

/**
 * The coverage of a program of DC and RMS tests, by the same loop with a whole transient for each
 * tone. A part that ngspice cannot solve is not caught. The tester has no noise.
 */
export async function plainCoverage(project, program, count) {
  const faults = distinctFaults(project);
  const parts = drawParts(project.variation, 1, 'plain', 0, count);
  const pods = await onAllCores(faults, async ({ edits }) => {
    const caught = new Set();
    for (const step of program.steps) {
      if (caught.size === count) break;
      const { stimulus, commands } = stepInNgspice(project, step);
      const { output } = await loop(project, edits, parts, commands, stimulus);
      for (const [part, text] of output.split('@part').slice(1).entries()) {
        const isOutside = ({ low, high }, t) => {
          const reading = Number(new RegExp(`^reading${t} = (\\S+)`, 'm').exec(text)?.[1]);
          return reading < low || reading > high;
        };
        if (step.tests.some(isOutside)) caught.add(part);
      }
    }
    return caught.size / count;
  });
  const sum = (share) => faults.reduce((total, { weight }, f) => total + weight * share(f), 0);
  return sum((fault) => pods[fault]) / sum(() => 1);
}

function stepInNgspice(project, { stimulus, conditions, settle, capture, tests }) {
  const { kind, source, level, offset, amplitude, frequency } = stimulus;
  const levels = Object.entries(conditions?.levels ?? {});
  const texts = [
    ...levels,
    [source, level ?? `${offset} sin(${offset} ${amplitude} ${frequency})`],
  ];
  const reading = ({ signal }) => {
    const vector = vectorFor(project, signal);
    if (kind === 'dc') return vector;
    const period = `${vector}[0,${capture.count - 1}]`;
    return `sqrt(mean((${period} - mean(${period})) * (${period} - mean(${period}))))`;
  };
  const end = () => settle + capture.count * capture.interval;
  const analysis =
    kind === 'dc'
      ? ['op']
      : [`tran ${capture.interval} ${end()} ${settle} ${capture.interval / 2}`, 'linearize'];
  return {
    stimulus: Object.fromEntries(texts.map(([name, text]) => [deviceOf(project, name), text])),
    commands: [
      ...analysis,
      ...tests.flatMap((test, t) => [`let reading${t} = ${reading(test)}`, `print reading${t}`]),
    ],
  };
}
