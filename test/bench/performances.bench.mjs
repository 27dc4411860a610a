// The band-pass case: its losses beside those of Pronath et al., and what its compile costs.
import { fileURLToPath } from 'node:url';
import { compile } from '../../dist/index.js';
import { timed } from './support/cpu-time.mjs';

const SPEC = fileURLToPath(new URL('../../specs/bandpass.yaml', import.meta.url));
/** Fault loss and yield loss, from the paper's tables 2 and 3. */
const PAPER = { f0: [0.008, 0.025], q: [0.064, 0.075] };

const percents = (shares) => shares.map((share) => `${(100 * share).toFixed(2)}%`).join(' and ');

export default async function* () {
  const { result, seconds } = await timed(() => compile(SPEC, { cache: false }));
  const { coverage } = result;
  for (const [name, goal] of Object.entries(PAPER)) {
    const { faultLoss, yieldLoss, fisher } = coverage.performances[name];
    const byFisher = [fisher.faultLoss.value, fisher.yieldLoss.value];
    yield {
      what: `bandpass ${name}: fault loss and yield loss, against Fisher's discriminant`,
      ours: percents([faultLoss, yieldLoss]),
      baseline: percents(byFisher),
      result: `${((byFisher[0] + byFisher[1]) / (faultLoss + yieldLoss)).toFixed(1)} times less loss`,
      goal: `under ${percents(goal)}`,
      met: faultLoss < goal[0] && yieldLoss < goal[1],
    };
  }

  const { faultLoss, intervals, parts, ...q } = coverage.performances.q;
  const sigma = (intervals.faultLoss.high - intervals.faultLoss.low) / (2 * 1.96);
  const plainParts = Math.round((faultLoss * (1 - faultLoss)) / sigma ** 2 / (1 - q.yield));
  yield {
    what: "bandpass q: parts for the fault loss's interval, against plain Monte Carlo",
    ours: `${parts} parts; the whole compile takes ${seconds.toFixed(1)} s of CPU`,
    baseline: `${plainParts} parts`,
    result: `${(plainParts / parts).toFixed(1)} times fewer`,
  };
}
