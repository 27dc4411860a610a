// The whole command on the CMOS examples, beside a plain ngspice loop and beside one worker.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { planEffort } from '../../dist/compiler/effort.js';
import { loadProject } from '../../dist/index.js';
import { plainCampaignSeconds, plainCoverage } from './support/plain-campaign.mjs';
import { middleOf, timedCompile } from './support/timed-compile.mjs';

/** How many parts of each fault the plain loop is timed on, and graded on. */
const PLAIN_PARTS = { 'cmos-lowpass': [4, 16], multiplier: [16, 16] };
/** The machine's speed drifts, so the runs that are compared take turns. */
const ROUNDS = 3;

function coldCompile(spec, ...flags) {
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  try {
    return timedCompile(cwd, spec, ...flags);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;

export default async function* () {
  for (const [name, [timed, graded]] of Object.entries(PLAIN_PARTS)) {
    const spec = fileURLToPath(new URL(`../../specs/${name}.yaml`, import.meta.url));
    const project = await loadProject(spec);
    const { faultyParts } = planEffort(project, 'ngspice', false);
    const runs = { one: [], two: [], all: [], plain: [] };
    for (let round = 0; round < ROUNDS; round++) {
      runs.one.push(coldCompile(spec, '--jobs', '1'));
      runs.two.push(coldCompile(spec, '--jobs', '2'));
      runs.all.push(availableParallelism() === 2 ? runs.two.at(-1) : coldCompile(spec));
      runs.plain.push({ seconds: await plainCampaignSeconds(project, timed, faultyParts) });
    }
    const [one, two, ours, plain] = Object.values(runs).map(middleOf);
    const coverage = await plainCoverage(project, JSON.parse(ours.program), graded);
    const points = 100 * Math.abs(ours.coverage.value - coverage);
    yield {
      what: `${name}, the whole command against a plain ngspice loop, ${faultyParts} parts a fault`,
      ours: `${ours.seconds.toFixed(1)} s, coverage ${percent(ours.coverage.value)}`,
      baseline: `${plain.seconds.toFixed(0)} s, from ${timed} parts a fault; coverage ${percent(coverage)}`,
      result: `${(plain.seconds / ours.seconds).toFixed(1)} times as fast, ${points.toFixed(2)} points apart`,
      goal: '10 times, 1 point',
      met: plain.seconds >= 10 * ours.seconds && points <= 1,
    };
    yield {
      what: `${name}, the whole command on two workers, of ${availableParallelism()} cores`,
      ours: `${two.seconds.toFixed(1)} s`,
      baseline: `${one.seconds.toFixed(1)} s on one`,
      result: `${(one.seconds / two.seconds).toFixed(2)} times as fast`,
      goal: '1.7 times, with the same program',
      met: one.seconds >= 1.7 * two.seconds && one.program === two.program,
    };
  }
}
