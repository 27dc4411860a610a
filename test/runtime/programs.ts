import { createEvaluator, sealProgram } from '../../runtime/evaluator/evaluator.js';
import { evaluateLot } from '../../runtime/lots/evaluate-lot.js';

const DC = { kind: 'dc', source: 'Vin', level: 0 };

/** A sealed program. Tests are numbered from 100 and binned from 10, unless they say otherwise. */
export function programOf(...steps) {
  let count = 0;
  const complete = (test) => {
    const defaults = { signal: 'v(out)', measure: 'dc', low: null, high: null, unit: 'V' };
    return { number: 100 + count, bin: 10 + count++, ...defaults, ...test };
  };
  return sealProgram({
    format: 1,
    name: 'amp',
    sources: [],
    signals: [],
    bins: { pass: 1, error: 99 },
    steps: steps.map((step, index) => ({
      id: `s${index + 1}`,
      stimulus: DC,
      settle: 0,
      seconds: 0.001,
      ...step,
      tests: step.tests.map(complete),
    })),
  });
}

export const AMPLIFIER = programOf({
  tests: [
    { name: 'vout', low: 0.1, high: 0.3, expected: { mean: 0.2, sigma: 0.01 } },
    { name: 'idd', high: 0.0033, unit: 'A' },
    { name: 'phase', low: 170, high: 190, unit: 'deg', wrap: 360 },
  ],
});

/** Evaluates a lot held in memory, in chunks of the given size. */
export async function runLot(content, { program = AMPLIFIER, chunk = 65536, file = 'lot' } = {}) {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunk) chunks.push(bytes.subarray(at, at + chunk));
  const [results, values] = [[], []];
  const add = (result, logged) => {
    results.push(result);
    values.push([...logged.values]);
  };
  const summary = await evaluateLot(createEvaluator(program), { file, chunks }, [{ add }]);
  const codes = summary.problems.map((problem) => problem.code);
  return { results, values, summary, codes, verdicts: results.map((result) => result.verdict) };
}
