// The multiplier's shorts at 1 ohm and at 500 ohm, graded by one program on the same parts.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile } from '../../dist/index.js';

const SPECS = fileURLToPath(new URL('../../specs', import.meta.url));

async function gradeBothShorts() {
  const folder = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  try {
    cpSync(SPECS, folder, { recursive: true });
    const spec = join(folder, 'multiplier.yaml');
    writeFileSync(
      spec,
      readFileSync(spec, 'utf8').replace(/kind: (transistor|short),/g, '$& resistance: [1, 500],'),
    );
    return (await compile(spec, { cache: false })).coverage.faults;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default async function* () {
  const faults = (await gradeBothShorts()).filter(({ status }) => status !== 'excluded');
  const [hard, soft] = ['@1ohm', '@500ohm'].map((ending) =>
    faults.filter(({ id }) => id.endsWith(ending)),
  );
  const describe = (shorts) => {
    const mean = shorts.reduce((sum, { pod }) => sum + pod, 0) / shorts.length;
    return `${shorts.filter(({ status }) => status === 'detected').length} of ${shorts.length} detected, mean pod ${(100 * mean).toFixed(1)}%`;
  };
  const changes = hard.map(({ id, pod }, i) => ({ id, points: 100 * Math.abs(pod - soft[i].pod) }));
  const [largest] = changes.toSorted((a, b) => b.points - a.points);
  yield {
    what: 'multiplier, shorts of 500 ohm against 1 ohm',
    ours: describe(soft),
    baseline: describe(hard),
    result: `${changes.filter(({ points }) => points > 5).length} differ by over 5 points; most ${largest.id.split('@')[0]}, by ${largest.points.toFixed(0)}`,
  };
}
