import { GOOD, type Sample } from '../bench/bench.js';
import type { Edit } from '../circuit/edit.js';
import type { AcSweep } from '../engines/engine.js';
import { faultsToSimulate } from '../grading/fault-list.js';
import type { PrbsPlan } from '../project/stimulus-plan.js';
import { SEARCH } from '../screening/fill-table.js';
import { sumOf } from '../statistics/summary.js';
import { logChoices } from '../stimuli/choices.js';
import { biasAt, type Search } from '../stimuli/stimulus-kind.js';

const RATES_PER_DECADE = 6;
const KEPT_RATES = { cheap: 4, costly: 2 };
const TONES_PER_DECADE = 5;
const SPREAD_PARTS = 16;
/** The spectrum is ranked for a pattern of this length: it shapes little but the lowest tones. */
const TYPICAL_LENGTH = 31;
/** A fault that stands out by more sigmas than this has nothing to gain from a better rate. */
const AMPLE_SIGMAS = 20;

/**
 * The bit rates worth a transient: those that put their power where the faults show in the
 * spectrum, and the fastest, which costs least. A list in the spec is tried whole.
 */
export async function searchBitRates(plan: PrbsPlan, search: Search): Promise<number[]> {
  const rates = logChoices(plan.bitRate, RATES_PER_DECADE, 2);
  const kept = search.effort.cheap ? KEPT_RATES.cheap : KEPT_RATES.costly;
  if ('values' in plan.bitRate || rates.length <= kept + 1) return rates;

  const band = { from: rates[0] / TYPICAL_LENGTH, to: 2 * rates[rates.length - 1] };
  const tones = logChoices(band, TONES_PER_DECADE, 6);
  const faults = faultsToSimulate(search.project, SEARCH);
  const { bench, project } = search;
  const [[nominal], parts, faulty] = await Promise.all([
    responsesOf(plan, tones, GOOD, bench.exactly(), search),
    responsesOf(plan, tones, GOOD, bench.sample(SEARCH, 0, SPREAD_PARTS, 'none'), search),
    responsesOf(
      plan,
      tones,
      faults.map(({ edits }) => edits),
      bench.exactly(),
      search,
    ),
  ]);

  const swing = Math.abs(plan.high - plan.low) / 2;
  const scores = rates.map((rate) => {
    const powers = tones.map((tone) => powerAround(tone, rate) * swing ** 2);
    const powerOf = (response: Float64Array, signal: number): number =>
      powerOfChange(response, nominal, signal, powers);
    const spreads = plan.observe.map((name, signal) => {
      const noise = project.tester.noise[bench.signal(name).kind];
      return sumOf(parts.map((part) => powerOf(part, signal))) / parts.length + noise ** 2;
    });
    const sigmasOf = (response: Float64Array): number =>
      Math.max(
        ...spreads.map((spread, signal) => Math.sqrt(powerOf(response, signal) / spread) || 0),
      );
    return sumOf(
      faulty.map(
        (response, f) => faults[f].weight * Math.log1p(Math.min(AMPLE_SIGMAS, sigmasOf(response))),
      ),
    );
  });

  // Where the spectrum tells nothing, as behind a converter, the slowest rate is the safe one.
  const best = rates.map((_, r) => r).sort((a, b) => scores[b] - scores[a] || a - b);
  const chosen = new Set([...best.slice(0, kept), rates.length - 1]);
  return rates.filter((_, r) => chosen.has(r));
}

/** The share of a PRBS's power in the band around one tone of the logarithmic grid. */
function powerAround(tone: number, bitRate: number): number {
  if (tone < bitRate / TYPICAL_LENGTH) return 0;
  const angle = (Math.PI * tone) / bitRate;
  const width = (tone * Math.LN10) / TONES_PER_DECADE;
  return ((2 * width) / bitRate) * (Math.sin(angle) / angle) ** 2;
}

/** The mean square of the difference between two responses to the pattern. 0 where one is unknown. */
function powerOfChange(
  response: Float64Array,
  nominal: Float64Array,
  signal: number,
  powers: number[],
): number {
  const change = powers.map((power, tone) => {
    const at = 2 * (signal * powers.length + tone);
    return power * ((response[at] - nominal[at]) ** 2 + (response[at + 1] - nominal[at + 1]) ** 2);
  });
  return sumOf(change) || 0;
}

/** One small-signal response for each fault and part, around the pattern's middle. */
async function responsesOf(
  plan: PrbsPlan,
  frequencies: number[],
  faults: Edit[][],
  { parts }: Sample,
  search: Search,
): Promise<Float64Array[]> {
  const { bench, conditions } = search;
  const drive = bench.drive(plan.source, conditions);
  const sweep: AcSweep = {
    kind: 'ac',
    bias: biasAt(drive, (plan.low + plan.high) / 2),
    source: drive.source,
    frequencies,
  };
  const probes = plan.observe.map((name) => bench.signal(name).probe);
  const { values } = await bench.simulator.run({ faults, parts, analyses: [sweep], probes });
  const width = 2 * frequencies.length * probes.length;
  return Array.from({ length: faults.length * parts.count }, (_, row) =>
    values.subarray(row * width, (row + 1) * width),
  );
}
