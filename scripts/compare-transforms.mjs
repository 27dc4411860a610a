// Prints the tables of docs/performances.md: each transform, and each rule, on the CMOS band-pass.
// The cache holds the simulations, so all rows but the first cost next to nothing.
import { fileURLToPath } from 'node:url';
import { compile, loadProject } from '../dist/index.js';

const PARTS = 1000;
const FEW_OBSERVATIONS = 6;

const spec = fileURLToPath(new URL('../specs/cmos-bandpass.yaml', import.meta.url));
const project = await loadProject(spec);

const runs = [];
for (const observations of [undefined, FEW_OBSERVATIONS]) {
  for (const measure of ['samples', 'fourier', 'wavelet']) {
    const { coverage } = await compile({
      ...project,
      sampling: { goodParts: PARTS },
      stimuli: project.stimuli.map((plan) => ({ ...plan, measure: [measure] })),
      performances: project.performances.map((plan) => ({ ...plan, observations })),
    });
    runs.push({ label: `${measure}, ${observations ?? 'all'}`, results: coverage.performances });
  }
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const ranged = (value, { low, high }) => `${percent(value)} (${percent(low)} to ${percent(high)})`;
const graded = (result, figure) => ranged(result[figure], result.intervals[figure]);

function printTable(title, heading, rows) {
  const lines = [heading, heading.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`);
  console.log(`${title}\n\n${lines.join('\n')}\n`);
}

const { results: shipped } = runs.find(({ label }) => label === 'wavelet, all');
for (const [name, whole] of Object.entries(shipped)) {
  const [{ nominal, observations, steps }] = whole.limits;
  printTable(
    `${name}: nominal ${nominal}, yield ${graded(whole, 'yield')}, ${observations} observations in ${steps.length} steps`,
    ['Observations', 'Fault loss, training', 'Fresh', 'Yield loss, training', 'Fresh', 'MRD'],
    runs.map(({ label, results: { [name]: result } }) => [
      label,
      ...['faultLoss', 'yieldLoss'].flatMap((loss) => [
        percent(result.limits[0].training[loss]),
        graded(result, loss),
      ]),
      percent(result.mrd),
    ]),
  );
}
printTable(
  'Rules, on all wavelet coefficients',
  ['Performance', 'Rule', 'Fault loss', 'Yield loss'],
  Object.entries(shipped).flatMap(([name, result]) => [
    [
      name,
      'Fisher',
      ...[result.fisher.faultLoss, result.fisher.yieldLoss].map((loss) => ranged(loss.value, loss)),
    ],
    [name, 'Noise-aware', graded(result, 'faultLoss'), graded(result, 'yieldLoss')],
  ]),
);
