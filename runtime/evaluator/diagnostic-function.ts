import type { Subnetwork, Upset } from '../../schemas/decomposition.js';

/** Some subnetworks, in ascending order, that are faulty while the others are good. */
export interface Solution {
  faulty: number[];
  probability: number;
}

/** One way in which a subnetwork is faulty: for each cut, its chances to give each upset. */
interface Cause {
  subnetwork: number;
  share: number;
  chances: (readonly number[])[];
}

/** The chances of each upset, by the one that the nominal faulty part gave. */
const AS_SIMULATED = [
  [0.999, 0.0008, 0.0002],
  [0.02, 0.96, 0.02],
  [0.002, 0.018, 0.98],
];
const OUT_OF_REACH = [1, 0, 0];
/** For the cuts of a subnetwork with no simulated fault. */
const UNKNOWN = [0.5, 0.25, 0.25];
/** The odds that a part with one fault has another in a given subnetwork. */
const FURTHER_FAULT = 0.02;
/** Partial solutions that are carried from one cut to the next. */
const MOST_KEPT = 100;

/**
 * Each unbalanced cut needs a faulty subnetwork. A balanced one clears a subnetwork only as far as
 * it can see into it, since an amplifier's output balances whatever it feeds; so the function's
 * terms are weighed by Bayes' rule. An undefined upset is a cut that was not measured.
 */
export function createSolver(
  subnetworks: readonly Subnetwork[],
  cutCount: number,
): (upsets: readonly (Upset | undefined)[]) => Solution[] {
  const causes = subnetworks.flatMap((each, index) => causesIn(each, index, cutCount));
  return (upsets) => {
    const cuts = [...upsets.keys()];
    const met = cuts.filter((cut) => upsets[cut] === 0);
    const weigh = (set: number[]): { set: number[]; odds: number } => {
      const faults = set.map((cause) => causes[cause]);
      const prior = faults.reduce((odds, { share }) => odds * share * FURTHER_FAULT, 1);
      return {
        set,
        odds: met.reduce((odds, cut) => odds * chanceOf(faults, cut, upsets[cut]!), prior),
      };
    };
    let kept = [weigh([])];
    for (const cut of cuts.filter((each) => upsets[each])) {
      met.push(cut);
      const able = [...causes.keys()].filter((cause) => causes[cause].chances[cut][0] < 1);
      const sets = kept.flatMap(({ set }) => able.map((cause) => ascending([...set, cause])));
      kept = [...new Map(sets.map((set) => [set.join(), set])).values()]
        .map(weigh)
        .sort((a, b) => b.odds - a.odds)
        .slice(0, MOST_KEPT);
    }
    return merged(
      kept
        .filter(({ set, odds }) => set.length > 0 && odds > 0)
        .map(({ set, odds }) => ({
          faulty: ascending(set.map((cause) => causes[cause].subnetwork)),
          probability: odds,
        })),
    );
  };
}

function causesIn({ cuts, symptoms }: Subnetwork, subnetwork: number, cutCount: number): Cause[] {
  if (symptoms.length === 0) {
    const chances = Array.from({ length: cutCount }, (_, cut) =>
      cuts.includes(cut) ? UNKNOWN : OUT_OF_REACH,
    );
    return [{ subnetwork, share: 1, chances }];
  }
  return symptoms.map(({ upsets, share }) => ({
    subnetwork,
    share,
    chances: upsets.map((upset, cut) =>
      upset > 0 || cuts.includes(cut) ? AS_SIMULATED[upset] : OUT_OF_REACH,
    ),
  }));
}

/** A cut shows the worst upset that any of the faults gives it. */
function chanceOf(faults: readonly Cause[], cut: number, upset: Upset): number {
  const allBelow = (bound: number): number =>
    faults.reduce(
      (all, { chances }) => all * chances[cut].slice(0, bound).reduce((sum, each) => sum + each, 0),
      1,
    );
  return allBelow(upset + 1) - allBelow(upset);
}

/** Each set of subnetworks once, likeliest first, with probabilities that add up to 1. */
function merged(solutions: Solution[]): Solution[] {
  const total = solutions.reduce((sum, { probability }) => sum + probability, 0);
  const bySet = new Map<string, Solution>();
  for (const { faulty, probability } of solutions) {
    const earlier = bySet.get(faulty.join())?.probability ?? 0;
    bySet.set(faulty.join(), { faulty, probability: earlier + probability / total });
  }
  return [...bySet.values()].sort((a, b) => b.probability - a.probability);
}

function ascending(numbers: number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}
