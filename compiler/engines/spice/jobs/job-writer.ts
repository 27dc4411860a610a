import { faultyCircuit, runDeck } from '../deck/run-deck.js';
import type { Switchboard } from '../deck/switchboard.js';
import { type Job, SCRIPT_FILE } from '../sessions/session.js';
import { type BatchPlan, boardOf } from './batch-plan.js';
import { plotCommands } from './commands.js';
import type { DeckRuns } from './job-split.js';
import type { Run } from './run.js';
import { Script } from './script.js';
import { analysisSettings, deckSettings, partSettings, type Settings } from './settings.js';
import { pointLimit } from './transient-plan.js';

export interface WrittenJob extends Job {
  /** In the order of their plots, each with what ngspice must read back before it. */
  runs: { run: Run; receipt: Settings }[];
}

/** The numbers that ngspice gives back as they were set. Others come back scaled, or not at all. */
const READABLE = /\[(resistance|dc|acmag)\]$|^@r_\d+\[m\]$/;
const MOST_READ_BACK = 100;
const NO_RECEIPT: Settings = new Map();

/** Written at the very end, to show that nothing was lost, as it is on a full disk. */
export const LAST_PLOT = 'last';
export const plotName = (run: number, plot: number): string => `run${run}_${plot}`;
export const receiptName = (run: number): string => `receipt${run}`;

/** The decks and the script for some runs. */
export function writeJob(batch: BatchPlan, decks: readonly DeckRuns[]): WrittenJob {
  const job: WrittenJob = {
    files: {},
    runs: [],
    patienceSeconds: patienceFor(batch, decks.flat()),
  };
  const script = new Script();
  for (const runs of decks) writeDeck(batch, runs, job, script);
  script.writeApart(LAST_PLOT, []);
  job.files[SCRIPT_FILE] = script.text();
  return job;
}

function writeDeck(batch: BatchPlan, runs: DeckRuns, job: WrittenJob, script: Script): void {
  const [first] = runs;
  const board = boardOf(batch, first);
  const faulty = board?.circuit() ?? faultyCircuit(batch, first);
  const file = `deck${job.runs.length}.cir`;
  job.files[file] = runDeck(batch, first, faulty);
  const savesAll = first.attempt.isGuess || batch.analyses[first.analysis].kind === 'noise';
  script.line(`source ${file}`);
  script.line(savesAll ? 'save all' : `save ${batch.vectors.join(' ')}`);
  const { sources, injected } = deckSettings(batch, first.fault, faulty);
  const changesFor = changeTracker(batch, sources);
  let leader = first;
  for (const run of runs) {
    if (run.fault !== leader.fault) leader = run;
    const changes = changesFor(run);
    for (const [name, value] of changes) script.set(name, value);
    // A fault's later parts differ from its first only in their numbers, so they need no check.
    const receipt =
      run.part === leader.part
        ? readable([...(run === first && !board ? injected : []), ...changes])
        : NO_RECEIPT;
    const index = job.runs.push({ run, receipt }) - 1;
    if (receipt.size > 0) script.writeApart(receiptName(index), [...receipt.keys()]);
    plotCommands(batch, run, faulty).forEach(({ commands, vectors }, plot) => {
      script.plot(`${plotName(index, plot)}_$sim_status`, commands, vectors);
    });
  }
  script.line('remcirc');
}

/** Gives, for run after run on one loaded deck, what must be altered since the run before. */
function changeTracker(batch: BatchPlan, sources: Settings): (run: Run) => Settings {
  const altered: Settings = new Map();
  let [fault, part] = [-1, -1];
  let board: Switchboard | undefined;
  let settingsOf: (part: number) => Settings = () => new Map();
  let ofPart: Settings = new Map();
  let ofAnalysis: Settings = new Map();
  return (run) => {
    let changes: Settings = new Map();
    if (run.fault !== fault) {
      changes = new Map(board?.off);
      [fault, part, board] = [run.fault, -1, boardOf(batch, run)];
      if (batch.altersParts) settingsOf = partSettings(batch, fault);
    }
    if (run.part !== part) {
      [part, ofPart] = [run.part, new Map([...(board?.on ?? []), ...settingsOf(run.part)])];
      for (const [name, value] of ofPart) changes.set(name, value);
    }
    for (const name of ofAnalysis.keys()) changes.set(name, ofPart.get(name) ?? sources.get(name)!);
    ofAnalysis = analysisSettings(batch, run);
    for (const [name, value] of ofAnalysis) changes.set(name, value);
    for (const [name, value] of changes) {
      if (altered.get(name) === value) changes.delete(name);
      else altered.set(name, value);
    }
    return changes;
  };
}

function readable(settings: [string, number][]): Settings {
  return new Map(
    [...new Map(settings)].filter(([name]) => READABLE.test(name)).slice(0, MOST_READ_BACK),
  );
}

/** Far beyond what the slowest run can take within its bounds on iterations and points. */
function patienceFor(batch: BatchPlan, runs: readonly Run[]): number {
  const points = runs.reduce((most, { analysis, attempt }) => {
    const expected = batch.plans[analysis].transient?.expectedPoints;
    return Math.max(most, expected ? (attempt.pointLimit ?? pointLimit(expected)) : 0);
  }, 0);
  const isCrawling = runs.some(({ attempt }) => attempt.search === 'adaptive-steps');
  return Math.ceil(30 + batch.circuit.devices.length * ((isCrawling ? 5 : 0.2) + points * 2e-4));
}
