import type { Analysis, Batch } from '../../engine.js';
import { deviceName, nodeName } from '../deck/names.js';
import { type Switchboard, switchboardFor } from '../deck/switchboard.js';
import type { Run } from './run.js';
import { canAlter } from './settings.js';
import { planSweeps, type Sweep } from './sweeps.js';
import { type Pace, planTransient, type TransientPlan } from './transient-plan.js';

/** What every run of a batch shares. */
export interface BatchPlan extends Batch {
  plans: AnalysisPlan[];
  /** Whether a part's values go in by `alter`, and not into the deck. */
  altersParts: boolean;
  /** By fault, for those that `boardOf` was asked about. */
  boards: Map<number, Switchboard | undefined>;
  /** The vectors to save. */
  vectors: string[];
  /** Each probe is one vector less another. Ground has none. */
  signals: { plus?: string; minus?: string }[];
}

export interface AnalysisPlan {
  /** Analyses with the same key run on the same deck. */
  deckKey: string;
  /** Whether part after part can run on one loaded deck. */
  sharesDeck: boolean;
  sweeps: Sweep[];
  transient?: TransientPlan;
}

/** Beyond this, all vectors are saved: a command takes only so many arguments. */
const MAX_NAMED_VECTORS = 64;

/**
 * The devices that keep nothing of one transient for the next. Coupled inductors do: after a
 * transient, ngspice 39 works its last time step into their operating point.
 */
const FORGETFUL_KINDS = 'RCLVIEFGHDQJM';

export function planBatch(batch: Batch, paces: readonly (Pace | undefined)[] = []): BatchPlan {
  const voltage = (node: number): string | undefined => (node === 0 ? undefined : nodeName(node));
  const signals = batch.probes.map((probe): BatchPlan['signals'][number] =>
    'source' in probe
      ? { plus: `${deviceName(batch.circuit, probe.source)}#branch` }
      : { plus: voltage(probe.plus), minus: voltage(probe.minus) },
  );
  const named = signals.flatMap(({ plus, minus }) => [plus ?? [], minus ?? []].flat());
  const altersParts = batch.knobs.every((knob) => canAlter(batch.circuit, knob));
  const forgetsTransients = batch.circuit.devices.every(
    ({ kind, behaviour }) => FORGETFUL_KINDS.includes(kind) && !behaviour,
  );
  return {
    ...batch,
    plans: batch.analyses.map((analysis, index) => ({
      ...planAnalysis(batch, analysis, index, paces[index]),
      sharesDeck: altersParts && (analysis.kind !== 'transient' || forgetsTransients),
    })),
    altersParts,
    boards: new Map(),
    vectors: named.length > 0 && named.length <= MAX_NAMED_VECTORS ? [...new Set(named)] : ['all'],
    signals,
  };
}

/**
 * The board on which a run's fault is switched in, unless it gets a deck of its own. A starting
 * point cannot be altered, and ngspice finds no noise for a resistor of which there are no copies.
 */
export function boardOf(
  batch: BatchPlan,
  { fault, analysis, attempt }: Run,
): Switchboard | undefined {
  const canSwitch =
    batch.plans[analysis].sharesDeck &&
    !attempt.nodesets &&
    batch.analyses[analysis].kind !== 'noise';
  if (!canSwitch) return undefined;
  const { boards, circuit, faults } = batch;
  if (!boards.has(fault)) boards.set(fault, switchboardFor(circuit, faults[fault]));
  return boards.get(fault);
}

function planAnalysis(
  { circuit }: Batch,
  analysis: Analysis,
  index: number,
  pace: Pace = { halvings: 0, busyness: 1 },
): Omit<AnalysisPlan, 'sharesDeck'> {
  const { temperature } = analysis.bias;
  switch (analysis.kind) {
    case 'op':
      return { deckKey: `steady at ${temperature}`, sweeps: [] };
    case 'ac':
      return { deckKey: `steady at ${temperature}`, sweeps: planSweeps(analysis.frequencies) };
    case 'noise':
      return { deckKey: `noise at ${temperature}`, sweeps: planSweeps(analysis.frequencies) };
    case 'transient':
      return { deckKey: `${index}`, sweeps: [], transient: planTransient(circuit, analysis, pace) };
    case 'poles':
      throw new Error('Only the linear engine finds poles');
  }
}
