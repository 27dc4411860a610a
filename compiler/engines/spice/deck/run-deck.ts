import { applyEdits } from '../../../circuit/apply-edits.js';
import type { Circuit, Device } from '../../../circuit/circuit.js';
import type { BatchPlan } from '../jobs/batch-plan.js';
import type { Run } from '../jobs/run.js';
import { circuitOfPart } from '../jobs/settings.js';
import { keepsWaveform } from '../jobs/transient-plan.js';
import { currentCopies, dampers, powerUpCapacitors } from './attachments.js';
import { circuitCards, type KnownCards } from './cards.js';
import { generatedNames } from './names.js';
import { solverOptions } from './solver-options.js';

/** A fault leaves most of the good circuit's cards as they are. */
const cardsByCircuit = new WeakMap<Circuit, KnownCards>();

/** The faulty circuit of a run: with its part's values, or for `alter` to put them in. */
export function faultyCircuit(batch: BatchPlan, run: Run): Circuit {
  const good = batch.altersParts ? batch.circuit : circuitOfPart(batch, run.part);
  return applyEdits(good, batch.faults[run.fault]);
}

/** The deck that a run loads: its faulty circuit or its board, with the stimulus and the solver's options. */
export function runDeck(batch: BatchPlan, run: Run, faulty: Circuit): string {
  const circuit = {
    ...faulty,
    devices: [...drivenDevices(batch, run, faulty), ...attachments(batch, run, faulty)],
    nodesets: run.attempt.nodesets ?? faulty.nodesets,
    options: runOptions(batch, run),
  };
  const cards = circuitCards(circuit, generatedNames(circuit), knownCardsOf(batch.circuit));
  const { transient } = batch.plans[run.analysis];
  // In the deck, as a `tran` command ignores the `minbreak` option and so may merge two corners.
  if (transient) cards.push(`.tran ${transient.maxStep} ${transient.end} 0 ${transient.maxStep}`);
  return ['atec', ...cards, '.options noacct noinit norefvalue', '.end', ''].join('\n');
}

function knownCardsOf(good: Circuit): KnownCards {
  if (!cardsByCircuit.has(good)) cardsByCircuit.set(good, new WeakMap());
  return cardsByCircuit.get(good)!;
}

function runOptions(batch: BatchPlan, { analysis, attempt }: Run): Circuit['options'] {
  const { temperature } = batch.analyses[analysis].bias;
  const { transient } = batch.plans[analysis];
  return {
    ...solverOptions(batch.circuit.options, attempt, transient?.stepError),
    ...(transient && { minbreak: transient.maxStep * 1e-9 }),
    ...(temperature !== undefined && { temp: temperature }),
  };
}

function drivenDevices(batch: BatchPlan, run: Run, { devices }: Circuit): Device[] {
  const analysis = batch.analyses[run.analysis];
  const { transient } = batch.plans[run.analysis];
  return devices.map((device, index) => {
    if (analysis.kind !== 'transient' || !transient || run.attempt.isGuess) {
      return device.waveform ? { ...device, waveform: undefined } : device;
    }
    if (index === analysis.source) {
      const { m } = device.parameters;
      return { ...device, parameters: { ...(m && { m }) }, waveform: transient.waveform };
    }
    return keepsWaveform(analysis, index) ? device : { ...device, waveform: undefined };
  });
}

function attachments(batch: BatchPlan, { analysis, attempt }: Run, faulty: Circuit): Device[] {
  const isNoise = batch.analyses[analysis].kind === 'noise' && !attempt.isGuess;
  return [
    ...(attempt.search === 'power-up' ? powerUpCapacitors(faulty) : []),
    ...(attempt.isDamped ? dampers(faulty) : []),
    ...(isNoise ? currentCopies(faulty, batch.probes) : []),
  ];
}
