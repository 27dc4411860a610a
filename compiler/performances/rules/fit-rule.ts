import type { PerformancePlan } from '../../project/project.js';
import { sigmaOf, sumOf } from '../../statistics/summary.js';
import { joined } from '../../statistics/vectors.js';
import { intervalOf } from '../importance.js';
import { regressionRule } from './closed-forms.js';
import { minimiseCost } from './newton.js';
import {
  costOfPart,
  expectedLosses,
  type Lesson,
  type Losses,
  normalised,
  type Rule,
  someOf,
  stakesOf,
  sumsOf,
} from './rule.js';

/**
 * Where the noise is small, the cost on a finite sample is a staircase with many false minima. So
 * we first add noise, as these shares of each observation's spread, and take it away by stages.
 */
const BLURS = [0.2, 0.07, 0.025, 0.008, 0];
const FOLDS = 3;
/** A later stage must beat an earlier one by this many standard errors. */
const CLEARLY_BETTER = 1.5;
/** With fewer parts on either side of a limit, the least-squares estimate has to do. */
const FEWEST_IN_A_CLASS = 12;
/** A cap is sought by weights from 1/1000 to 1000, and held with a one-sided 95% bound. */
const CAP = { nepers: 7, bisections: 7, confidence: 0.9 };

/** The rule with the least weighted loss, or with the least of one loss under a cap on the other. */
export function fitRule(lesson: Lesson, losses: PerformancePlan['losses']): Rule {
  const cap = capOf(losses);
  const weight = cap ? weightForCap(lesson, cap) : losses.faultLossWeight;

  // How far to take the blur away is told by parts that the rule has not seen.
  const stakes = stakesOf(lesson, weight);
  const unseen = crossValidated(lesson, weight);
  const stage = soundestStage(unseen, stakes);
  const rule = stagesOf(lesson, weight, stage)[stage];
  return cap ? rule.with(-1, rule.at(-1)! + shiftForCap(lesson, unseen[stage], cap)) : rule;
}

export function hasBothClasses({ margins }: Lesson): boolean {
  const bad = margins.filter((margin) => margin < 0).length;
  return Math.min(bad, margins.length - bad) >= FEWEST_IN_A_CLASS;
}

/** First least squares with its best threshold, and then the minimum under each blur. */
function stagesOf(lesson: Lesson, weight: number, blurs = BLURS.length): Rule[] {
  const stakes = stakesOf(lesson, weight);
  const stages = [withBestThreshold(regressionRule(lesson), lesson, stakes)];
  for (const blur of BLURS.slice(0, blurs)) {
    stages.push(minimiseBlurred(stages[stages.length - 1], lesson, stakes, blur));
  }
  return stages;
}

function minimiseBlurred(start: Rule, lesson: Lesson, stakes: Float64Array, blur: number): Rule {
  const noises = [...lesson.sigmas.map((sigma) => Math.hypot(1, blur * sigma)), 1];
  const rows = lesson.rows.map((row) => row.slice());
  for (const row of rows) for (let i = 0; i < row.length; i++) row[i] /= noises[i];
  const scaled = start.map((weight, i) => weight * noises[i]);
  return normalised(minimiseCost(scaled, rows, stakes).map((weight, i) => weight / noises[i]));
}

function withBestThreshold(rule: Rule, lesson: Lesson, stakes: Float64Array): Rule {
  const sums = sumsOf(rule, lesson.rows);
  const ratio = sigmaOf(sums) / sigmaOf(lesson.margins);
  const scatter = sigmaOf(sums.map((sum, part) => sum - ratio * lesson.margins[part]));
  const noise = Math.hypot(1, scatter / 2);
  const rows = Array.from(sums, (sum) => Float64Array.of(sum / noise, 1));
  const [, shift] = minimiseCost(Float64Array.of(1, 0), rows, stakes);
  return rule.with(-1, rule.at(-1)! + noise * shift);
}

/** For each stage, every part's sum under a rule that was fitted without its fold. */
function crossValidated(lesson: Lesson, weight: number): Float64Array[] {
  const foldOf = (part: number): number => Math.floor((FOLDS * part) / lesson.rows.length);
  const byFold = Array.from({ length: FOLDS }, (_, fold) => {
    const unseen = lesson.rows.filter((_, part) => foldOf(part) === fold);
    const seen = someOf(lesson, (part) => foldOf(part) !== fold);
    return stagesOf(seen, weight).map((rule) => sumsOf(rule, unseen));
  });
  return byFold[0].map((_, stage) => joined(byFold.map((sums) => sums[stage])));
}

/** The first that the best does not clearly beat: with few parts, the best is mostly the luckiest. */
function soundestStage(unseen: Float64Array[], stakes: Float64Array): number {
  const costs = unseen.map((sums) => sums.map((sum, part) => costOfPart(sum, stakes[part])));
  const best = costs.reduce((least, each) => (sumOf(each) < sumOf(least) ? each : least));
  return costs.findIndex((each) => {
    const excess = each.map((cost, part) => cost - best[part]);
    return sumOf(excess) <= CLEARLY_BETTER * sigmaOf(excess) * Math.sqrt(excess.length);
  });
}

interface Cap {
  loss: keyof Losses;
  share: number;
}

function capOf({ maxFaultLoss, maxYieldLoss }: PerformancePlan['losses']): Cap | undefined {
  if (maxFaultLoss !== undefined) return { loss: 'faultLoss', share: maxFaultLoss };
  return maxYieldLoss === undefined ? undefined : { loss: 'yieldLoss', share: maxYieldLoss };
}

/** The Lagrange multiplier: the weight of the fault loss at which the best rule meets the cap. */
function weightForCap(lesson: Lesson, { loss, share }: Cap): number {
  const start = regressionRule(lesson);
  let nepers = 0;
  for (let i = 1; i <= CAP.bisections; i++) {
    const rule = minimiseBlurred(start, lesson, stakesOf(lesson, Math.exp(nepers)), BLURS[1]);
    const isOver = expectedLosses(lesson, sumsOf(rule, lesson.rows))[loss].value > share;
    nepers += ((isOver === (loss === 'faultLoss') ? 1 : -1) * CAP.nepers) / 2 ** i;
  }
  return Math.exp(nepers);
}

/** Moves the threshold as far as the cap allows, by the sums of parts that the rule had not seen. */
function shiftForCap(lesson: Lesson, sums: Float64Array, { loss, share }: Cap): number {
  const lossAt = (shift: number): Losses[keyof Losses] =>
    expectedLosses(
      lesson,
      sums.map((sum) => sum + shift),
    )[loss];
  const reach = (loss === 'faultLoss' ? 1 : -1) * 8 * Math.hypot(1, sigmaOf(sums));
  // Too few parts can prove no small cap; they must then show next to no loss.
  const unprovable = intervalOf({ value: 0, worth: lossAt(-reach).worth }, CAP.confidence).high;
  let [safe, unsafe] = [-reach, reach];
  while (Math.abs(unsafe - safe) > 1e-5 * Math.abs(reach)) {
    const middle = (safe + unsafe) / 2;
    const found = lossAt(middle);
    const holds =
      unprovable < share / 2
        ? intervalOf(found, CAP.confidence).high <= share
        : found.value <= share / 4;
    if (holds) safe = middle;
    else unsafe = middle;
  }
  return safe;
}
