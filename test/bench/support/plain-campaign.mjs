import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { faultyDeck } from '../../../dist/index.js';

const MOST_SECONDS_FOR_A_FAULT = 3;

/**
 * The seconds that a plain native ngspice loop would take over every fault, candidate and part, on
 * all cores. One part of each fault is timed, less the start of its process, and multiplied up. The
 * loop is spared its `alter` lines, its good parts and all transients, which favours it.
 */
export function plainCampaignSeconds(project, parts) {
  const commands = project.stimuli.flatMap(commandsOf);
  const faults = project.faults.filter(({ excluded, sameAs }) => !excluded && !sameAs);
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  const secondsOf = (deck, lines) => {
    const control = ['.control', 'set num_threads=1', ...lines, 'quit', '.endc', '.end', ''];
    writeFileSync(join(cwd, 'loop.cir'), deck.replace(/^\.end\s*$/im, '') + control.join('\n'));
    const start = performance.now();
    const timeout = 1000 * MOST_SECONDS_FOR_A_FAULT;
    const { stdout, signal } = spawnSync('ngspice', ['-n', '-b', 'loop.cir'], {
      cwd,
      timeout,
      encoding: 'utf8',
      killSignal: 'SIGKILL',
    });
    return {
      seconds: (performance.now() - start) / 1000,
      ran: signal || stdout.includes('No. of Data Rows'),
    };
  };
  try {
    const runs = faults.map(({ id }) => {
      const deck = faultyDeck(project, id);
      const { seconds, ran } = secondsOf(deck, commands);
      return { seconds: seconds - secondsOf(deck, []).seconds, ran };
    });
    if (runs.filter(({ ran }) => ran).length < runs.length / 2)
      throw new Error('The plain loop did not run.');
    return (parts * runs.reduce((sum, { seconds }) => sum + seconds, 0)) / availableParallelism();
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function commandsOf({ kind, source, level, offset, frequency, conditions: [{ levels = {} }] }) {
  const analysis = kind === 'dc' ? 'op' : `ac dec 5 ${frequency.from} ${frequency.to}`;
  return [
    ...Object.entries(levels).map(([name, volts]) => `alter ${name} dc = ${volts}`),
    `alter ${source} ac = 1`,
    ...(level ?? offset).values.flatMap((volts) => [`alter ${source} dc = ${volts}`, analysis]),
    `alter ${source} ac = 0`,
  ];
}
