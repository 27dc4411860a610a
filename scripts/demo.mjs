// What `npm start` shows: compile an example, simulate a lot with a few bad parts, evaluate it.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const OUT = 'out/biquad';
const LOT = 'out/biquad-lot.csv';

/** Runs the command line. Gives what it printed where `capture` is set. */
function atec(args, { capture = false, statuses = [0] } = {}) {
  console.log(`\n$ atec ${args.join(' ')}`);
  const { status, stdout } = spawnSync(process.execPath, ['dist/cli/main.js', ...args], {
    stdio: ['ignore', capture ? 'pipe' : 'inherit', 'inherit'],
    encoding: 'utf8',
  });
  if (!statuses.includes(status)) process.exit(status ?? 2);
  return stdout;
}

atec(['compile', 'specs/biquad.yaml', '--out', OUT]);

const good = atec(['simulate', OUT, '--parts', '500'], { capture: true });
const faulty = atec(['simulate', OUT, '--parts', '8', '--fault', 'C1:+20%'], { capture: true });
writeFileSync(LOT, good + faulty.slice(faulty.indexOf('\n') + 1));

// Status 1 says that some part failed, as these should.
atec(['evaluate', OUT, LOT, '--summary'], { statuses: [1] });
