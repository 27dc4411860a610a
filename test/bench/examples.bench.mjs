// Every example, compiled in full and then verified on fresh parts in ngspice.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile, verify, writeOutputs } from '../../dist/index.js';
import { formatPercent } from '../../dist/runtime/text/format.js';

const SPECS = fileURLToPath(new URL('../../specs', import.meta.url));
const PARTS = 200;

export default async function* () {
  const names = readdirSync(SPECS).filter((name) =>
    /^stimuli:/m.test(readFileSync(join(SPECS, name), 'utf8')),
  );
  for (const name of names) {
    const dir = mkdtempSync(join(tmpdir(), 'atec-example-'));
    const start = performance.now();
    let estimated = '';
    const onEstimate = ({ seconds }) => (estimated = `, estimated ${seconds.toFixed(0)} s`);
    await writeOutputs(await compile(join(SPECS, name), { cache: false, onEstimate }), dir);
    const seconds = (performance.now() - start) / 1000;
    const { figures, agrees } = await verify(dir, { parts: PARTS, cache: false });
    rmSync(dir, { recursive: true });
    const list = (side) =>
      figures.map((figure) => `${figure.name} ${formatPercent(figure[side].value)}`).join(', ');
    yield {
      what: `${name}, against verify with ${PARTS} parts`,
      ours: list('claimed'),
      baseline: list('found'),
      result: `compiled in ${seconds.toFixed(1)} s${estimated}`,
      goal: 'agrees',
      met: agrees,
    };
  }
}
