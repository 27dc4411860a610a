import { minimizeTable } from '../../dist/compiler/diagnosis/minimize.js';
import { solveCover } from '../../dist/compiler/selection/solve-cover.js';
import { Random } from '../../dist/compiler/statistics/random.js';

const indices = (count) => [...Array(count).keys()];

/** Each fault is detected in a band of neighbouring tests, as it is in a frequency sweep. */
function bands(tests, faults, random) {
  const edges = indices(faults).map(() => [random.uniform() * tests, random.uniform() * tests]);
  return indices(tests).map((test) => edges.map(([a, b]) => test > a !== test > b));
}

function scattered(tests, faults, random, density) {
  return indices(tests).map(() => indices(faults).map(() => random.uniform() < density));
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

async function minimizeRow(shape, detects) {
  const table = { tests: indices(detects.length), faults: indices(detects[0].length), detects };
  const { sets, lowerBound, seconds } = await timed(() => minimizeTable(table));
  const outcomes = (set) =>
    new Set(table.faults.map((fault) => set.map((test) => +detects[test][fault]).join(''))).size;
  const valid = outcomes(sets[0]) === outcomes(table.tests);
  return {
    what: `Minimise ${table.tests.length} tests by ${table.faults.length} faults, ${shape}`,
    ours: `${seconds.toFixed(1)} s`,
    baseline: `lower bound ${lowerBound}`,
    result: `${valid ? 'a valid' : 'AN INVALID'} set of ${sets[0].length}`,
    goal: 'under 60 s',
    met: valid && seconds < 60,
  };
}

async function coverRow(random) {
  const tests = bands(1000, 5000, random).map((row, test) => {
    const covers = indices(row.length).filter((fault) => row[fault]);
    return { step: test >> 1, cost: 0.001, covers, margins: covers.map(() => random.uniform()) };
  });
  const stepCosts = indices(500).map((step) => 0.01 + 0.1 / (step + 1));
  const problem = { stepCosts, tests, weights: indices(5000).map(() => 1) };
  const { cost, lowerBound, seconds } = await timed(() => solveCover(problem));
  return {
    what: 'Select from 1,000 tests for 5,000 faults',
    ours: `${seconds.toFixed(1)} s`,
    baseline: `lower bound ${lowerBound.toFixed(3)} s of tester time`,
    result: `${(cost / lowerBound).toFixed(3)} times the bound`,
  };
}

export default async function* benchmark() {
  const random = new Random('benchmark');
  yield await minimizeRow('in bands', bands(58, 30, random));
  yield await minimizeRow('in bands', bands(500, 500, random));
  yield await minimizeRow('half of them at random', scattered(500, 500, random, 0.5));
  yield await minimizeRow('5% of them at random', scattered(500, 500, random, 0.05));
  yield await coverRow(random);
}
