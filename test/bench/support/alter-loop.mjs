import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cardsOf, vectorOf } from '../../engines/linear/plain-decks.mjs';
import { timedCommand } from './cpu-time.mjs';

/**
 * A batch as an expert would run it in native ngspice: one process on one thread, a deck loaded once
 * for each fault, `alter` for each part, only the probe saved, and binary results. `stimulus` maps a
 * source's index to its text, and `commands` run the analysis. With `alter: false` all parts are the
 * nominal one, which shows what the analyses alone cost.
 *
 * Returns the CPU seconds, and for each run the probe's values, with a complex one as two.
 */
export function alterLoop(batch, { stimulus, commands, alter = true }) {
  const { circuit, faults, parts, probes } = batch;
  const vector = vectorOf(circuit, probes[0]);
  const lines = ['set num_threads=1', 'set appendwrite', 'set filetype=binary'];
  for (const edits of faults) {
    const cards = [
      'title',
      ...cardsOf(circuit, edits, stimulus),
      '.options noopac',
      `.save ${vector}`,
      '.end',
    ];
    lines.push(...cards.map((card) => `circbyline ${card}`));
    for (let part = 0; part < parts.count; part++) {
      if (alter) lines.push(...alterations(batch, edits, part));
      lines.push(...commands, `write out.raw ${vector}`, 'destroy all');
    }
    lines.push('remcirc');
  }
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  try {
    writeFileSync(join(cwd, 'loop.sp'), ['*ng_script', ...lines, 'quit', ''].join('\n'));
    const seconds = timedCommand('ngspice', ['-n', '-b', 'loop.sp'], { cwd });
    return { seconds, runs: readPlots(readFileSync(join(cwd, 'out.raw'))) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function alterations({ circuit, knobs, parts }, edits, part) {
  return knobs.map(({ device }, knob) => {
    const factor = edits.find((edit) => edit.device === device)?.factor ?? 1;
    const value = factor * parts.values[part * knobs.length + knob];
    return `alter ${circuit.devices[device].kind}${device} = ${value}`;
  });
}

/** The second vector of each plot in a raw file; the first is the frequency or time. */
function readPlots(bytes) {
  const plots = [];
  for (let at = 0; at < bytes.length;) {
    const start = bytes.indexOf('Binary:\n', at) + 8;
    const header = bytes.toString('latin1', at, start);
    const points = Number(/No. Points: *(\d+)/.exec(header)[1]);
    const width = /Flags: complex/.test(header) ? 2 : 1;
    const place = (i) => start + 8 * (i + width * (Math.floor(i / width) + 1));
    plots.push(
      Float64Array.from({ length: points * width }, (_, i) => bytes.readDoubleLE(place(i))),
    );
    at = start + 16 * width * points;
  }
  return plots;
}
