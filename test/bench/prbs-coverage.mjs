// Prints the coverage table of docs/prbs.md: each signal and analysis of the PRBS examples, graded
// as a program of its own, and the faults that escape it. Arguments pick examples by name.
import { fileURLToPath } from 'node:url';
import { GOOD } from '../../dist/compiler/bench/bench.js';
import { listCandidates } from '../../dist/compiler/candidates/list-candidates.js';
import { distinctFaults } from '../../dist/compiler/grading/fault-list.js';
import { GRADING } from '../../dist/compiler/grading/grader.js';
import { countOf, judgeParts, REJECTED } from '../../dist/compiler/grading/judge-parts.js';
import { setLimits } from '../../dist/compiler/limits/set-limits.js';
import { buildProgram } from '../../dist/compiler/program/build-program.js';
import { draftOf } from '../../dist/compiler/program/draft.js';
import { withWorkbench } from '../../dist/compiler/workbench.js';
import { loadProject } from '../../dist/index.js';

/** The thesis's coverage in percent, from its section 5.3, in the order of MEASURES. */
const THESIS = {
  'prbs-lowpass': { 'v(out)': [92, 92, 92, 92, 88], 'i(Vdd)': [92, 98, null, null, 92] },
  'prbs-bessel4': { 'v(out)': [100, 100, 93, 93, 100], 'i(Vdd)': [100, 100, null, null, 100] },
  'mixed-chain': {
    'v(s)': [100, 100, 86, 86, 74],
    'v(c)': [100, 100, 100, 100, 73],
    'i(Vdd)': [100, 100, null, null, 100],
  },
};
const MEASURES = ['samples', 'slope', 'autocorrelation', 'crosscorrelation', 'digitized'];
const timed = () => 'timed';
const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** The program of just these tests, on the parts that a compile grades first, so from its cache. */
async function grade(work, step, tests) {
  const { project, bench, effort } = work;
  const program = buildProgram(draftOf([step], await setLimits(work, tests, timed)), work);
  const rejectedShares = async (faults, parts) => {
    const sample = bench.sample(GRADING, 0, parts, 'all');
    const trial = { steps: program.steps, fidelity: timed, faults, sample };
    const judged = await judgeParts(bench, program, trial);
    return judged.map(({ outcomes }) => countOf(outcomes, REJECTED) / parts);
  };
  const faults = distinctFaults(project.faults);
  const [yieldLoss] = await rejectedShares(GOOD, effort.goodParts);
  const pods = await rejectedShares(
    faults.map(({ edits }) => edits),
    effort.firstFaultyParts,
  );
  const weightOf = (shareOf) => faults.reduce((sum, { weight }, f) => sum + weight * shareOf(f), 0);
  return {
    coverage: weightOf((f) => pods[f]) / weightOf(() => 1),
    yieldLoss,
    escapes: faults.flatMap(({ id }, f) => (pods[f] < 1 ? [`${id} (${percent(pods[f])})`] : [])),
  };
}

async function printExample(name, work) {
  const [step] = await listCandidates(work);
  const escapes = [];
  const cellOf = async (label, isWanted, thesis) => {
    const graded = await grade(work, step, step.tests.filter(isWanted));
    escapes.push(`- ${label}: ${graded.escapes.join(', ') || 'none'}`);
    return `${percent(graded.coverage)} | ${thesis ? `${thesis}%` : ''} | ${percent(graded.yieldLoss)}`;
  };
  console.log(`\n## ${name}\n\n| Signal | Analysis | Coverage | Thesis | Yield loss |`);
  console.log('|---|---|---|---|---|');
  for (const [signal, figures] of Object.entries(THESIS[name])) {
    for (const [m, measure] of MEASURES.entries()) {
      const isWanted = (test) => test.signal === signal && test.measure === measure;
      const cell = await cellOf(`${signal} ${measure}`, isWanted, figures[m]);
      console.log(`| \`${signal}\` | ${measure} | ${cell} |`);
    }
  }
  const together = await cellOf('all, samples', ({ measure }) => measure === 'samples');
  console.log(`| All | samples | ${together} |\n\nEscapes, with the share caught:\n`);
  console.log(escapes.join('\n'));
}

const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : Object.keys(THESIS)) {
  const spec = fileURLToPath(new URL(`../../specs/${name}.yaml`, import.meta.url));
  await withWorkbench(await loadProject(spec), {}, (work) => printExample(name, work));
}
