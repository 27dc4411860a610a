// Runs every *.bench.mjs beside this file, or those whose name holds one of the arguments.
// Each exports an async function that yields rows: { what, ours, baseline, result, goal, met }.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

const wanted = process.argv.slice(2);
const files = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith('.bench.mjs'))
  .filter((file) => wanted.length === 0 || wanted.some((word) => file.includes(word)));

console.log(`${availableParallelism()} cores, ${cpus()[0].model}, Node ${process.version}\n`);
console.log('| What | Ours | Baseline | Result | Goal |\n|---|---|---|---|---|');
for (const file of files) {
  const { default: benchmark } = await import(`./${file}`);
  for await (const { what, ours, baseline, result, goal, met } of benchmark()) {
    const verdict = goal === undefined ? '' : `${goal}: ${met ? 'met' : 'MISSED'}`;
    console.log(`| ${what} | ${ours} | ${baseline} | ${result} | ${verdict} |`);
  }
}
