import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { middleOf, timedCompile } from './support/timed-compile.mjs';

const CASES = fileURLToPath(new URL('../cases', import.meta.url));
const ROUNDS = 5;

/** Each round's edit differs. All but the last skip the pipeline, which that one runs again. */
const EDITS = {
  'nothing changed': (text) => text,
  'a new target': (text) => text.replace('[pyvisa]', '[pyvisa, c]'),
  'a new first line': (text, round) => `# Every line moves, ${round}.\n${text}`,
  'a new yield loss': (text, round) =>
    text.replace(/(yieldLoss: 0\.\d)%/, (_, loss) => `${loss}00${round + 1}%`),
};

const time = ({ seconds }) => `${seconds.toFixed(2)} s`;

function* recompileRows(cwd, spec) {
  const uncached = timedCompile(cwd, spec, '--no-cache');
  const cold = timedCompile(cwd, spec);
  yield {
    what: `Compile ${spec} into an empty cache`,
    ours: time(cold),
    baseline: `${time(uncached)} with no cache`,
    result: `${(cold.seconds / uncached.seconds).toFixed(2)} times as long`,
  };
  const text = readFileSync(join(cwd, spec), 'utf8');
  for (const [what, edit] of Object.entries(EDITS)) {
    const runs = Array.from({ length: ROUNDS }, (_, round) => {
      writeFileSync(join(cwd, spec), edit(text, round));
      return timedCompile(cwd, spec);
    });
    const warm = middleOf(runs);
    const simulations = Math.max(...runs.map((run) => run.simulations));
    yield {
      what: `Recompile ${spec} with ${what}`,
      ours: time(warm),
      baseline: `${time(cold)} with an empty cache`,
      result: `${simulations} of ${cold.simulations.toLocaleString('en-US')} simulations`,
      goal: 'under 1 s, with no simulation',
      met: warm.seconds < 1 && simulations === 0,
    };
  }
}

export default async function* benchmark() {
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  try {
    cpSync(CASES, cwd, { recursive: true });
    for (const spec of ['biquad.yaml', 'cmos-lowpass.yaml']) yield* recompileRows(cwd, spec);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
