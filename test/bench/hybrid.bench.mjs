// Hybrid fault simulation beside `--exhaustive`, on the CMOS examples.
import { fileURLToPath } from 'node:url';
import { compile, loadProject } from '../../dist/index.js';

/** Parts for each fault, in both runs. The default of 400 would only flatter the hybrid run. */
const FAULTY_PARTS = { 'cmos-lowpass': 128, multiplier: 64 };

async function timedCompile(name, exhaustive) {
  const project = await loadProject(
    fileURLToPath(new URL(`../../specs/${name}.yaml`, import.meta.url)),
  );
  const sampling = { faultyParts: FAULTY_PARTS[name] };
  const start = performance.now();
  const { coverage } = await compile({ ...project, sampling }, { exhaustive, cache: false });
  return { ...coverage, seconds: (performance.now() - start) / 1000 };
}

const describe = ({ simulations, seconds, coverage }) =>
  `${simulations.toLocaleString('en-US')} simulations, ${seconds.toFixed(0)} s, coverage ${(100 * coverage.value).toFixed(1)}%`;

export default async function* () {
  for (const name of Object.keys(FAULTY_PARTS)) {
    const hybrid = await timedCompile(name, false);
    const exhaustive = await timedCompile(name, true);
    const ratio = exhaustive.simulations / hybrid.simulations;
    const points = 100 * Math.abs(hybrid.coverage.value - exhaustive.coverage.value);
    yield {
      what: `${name}, hybrid against --exhaustive, ${FAULTY_PARTS[name]} parts a fault`,
      ours: describe(hybrid),
      baseline: describe(exhaustive),
      result: `${ratio.toFixed(1)} times fewer, ${points.toFixed(2)} points apart`,
      goal: '10 times, 1 point',
      met: ratio >= 10 && points <= 1,
    };
  }
}
