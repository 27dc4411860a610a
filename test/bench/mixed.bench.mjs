// The front end's program from all three kinds of stimulus, beside that from each kind alone.
import { fileURLToPath } from 'node:url';
import { compile, loadProject } from '../../dist/index.js';
import { formatPercent, formatQuantity } from '../../dist/runtime/text/format.js';

const describe = ({ program, coverage }) =>
  [
    `${formatPercent(coverage.coverage.value, 1)} in ${formatQuantity(coverage.selection.cost, 's', 3)}`,
    `yield loss ${formatPercent(coverage.yieldLoss.value)}`,
    program.steps.map(({ stimulus }) => stimulus.kind).join(' + '),
  ].join(', ');

export default async function* () {
  const project = await loadProject(
    fileURLToPath(new URL('../../specs/front-end.yaml', import.meta.url)),
  );
  const together = await compile(project, { cache: false });
  for (const plan of project.stimuli) {
    const alone = await compile({ ...project, stimuli: [plan] }, { cache: false });
    const points = 100 * (together.coverage.coverage.value - alone.coverage.coverage.value);
    const time = together.coverage.selection.cost / alone.coverage.selection.cost;
    yield {
      what: `front-end, all stimuli against ${plan.kind} alone`,
      ours: describe(together),
      baseline: describe(alone),
      result: `${points.toFixed(1)} points more, ${time.toFixed(2)} times the time`,
      goal: 'catches more, or is cheaper',
      met: points > 0.5 || (points > -0.5 && time < 1),
    };
  }
}
