import { fileURLToPath } from 'node:url';
import { compile } from '../../dist/index.js';

async function timedCompile(spec) {
  const start = performance.now();
  const path = fileURLToPath(new URL(`../../specs/${spec}`, import.meta.url));
  const { coverage } = await compile(path, { cache: false });
  return { coverage, seconds: (performance.now() - start) / 1000 };
}

export default async function* benchmark() {
  // First, so that it pays for the start-up.
  const { coverage, seconds } = await timedCompile('biquad-diagnosis.yaml');
  const detecting = await timedCompile('biquad.yaml');
  const { selection, hitRate, groupSizes } = coverage.diagnosis;
  const proof = selection.optimal ? 'proven minimal' : 'NOT PROVEN';
  yield {
    what: `Compile a diagnosis of the biquad's ${coverage.faults.length} faults, by gain and phase`,
    ours: `${seconds.toFixed(1)} s`,
    baseline: `${detecting.seconds.toFixed(1)} s to detect only, once warm`,
    result: `${proof}; ${groupSizes.length} groups; ${(100 * hitRate.value).toFixed(1)}% right`,
    goal: 'proven, 95% right, under 5 s',
    met: selection.optimal && hitRate.value >= 0.95 && seconds < 5,
  };
}
