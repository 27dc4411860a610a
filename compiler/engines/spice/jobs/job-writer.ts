import type { Circuit } from '../../../circuit/circuit.js';
import { faultyCircuit, runDeck } from '../deck/run-deck.js';
import { type Job, RESULTS_FILE, SCRIPT_FILE, THEN } from '../sessions/session.js';
import type { BatchPlan } from './batch-plan.js';
import { plotCommands } from './commands.js';
import type { Run } from './run.js';
import { analysisSettings, deckSettings, partSettings, type Settings } from './settings.js';
import { pointLimit } from './transient-plan.js';

export interface WrittenJob extends Job {
  /** For each run, what ngspice must read back, if the run is one that checks. */
  receipts: (Settings | undefined)[];
}

interface LoadedDeck {
  first: Run;
  faulty: Circuit;
  sources: Settings;
  injected: Settings;
  settingsOf: (part: number) => Settings;
  /** What `alter` has set so far. */
  altered: Settings;
  part?: { index: number; settings: Settings };
  /** What the last analysis changed, which the next must put back. */
  borrowed: string[];
}

/** The numbers that ngspice gives back as they were set. Others come back scaled, or not at all. */
const READABLE = /\[(resistance|dc|acmag)\]$/;
const MAX_LINE_COMMANDS = 64;

/** Written at the very end, to show that nothing was lost, as it is on a full disk. */
export const LAST_PLOT = 'last';
export const plotName = (run: number, plot: number): string => `run${run}_${plot}`;
export const receiptName = (run: number): string => `receipt${run}`;

/** The decks and the script for some runs. Neighbours that can share a deck load it once. */
export function writeJob(batch: BatchPlan, runs: readonly Run[]): WrittenJob {
  const files: Job['files'] = {};
  const script = new Script();
  let deck: LoadedDeck | undefined;
  const receipts = runs.map((run, index) => {
    if (!deck || !sharesDeck(batch, deck.first, run)) {
      if (deck) script.line('remcirc');
      deck = openDeck(batch, run);
      const file = `deck${index}.cir`;
      files[file] = runDeck(batch, run, deck.faulty);
      script.line(`source ${file}`);
      const savesAll = run.attempt.isGuess || batch.analyses[run.analysis].kind === 'noise';
      script.line(savesAll ? 'save all' : `save ${batch.vectors.join(' ')}`);
    }
    const receipt = alterFor(batch, run, deck, script);
    if (receipt) script.writeApart(receiptName(index), [...receipt.keys()]);
    plotCommands(batch, run, deck.faulty).forEach(({ commands, vectors }, plot) => {
      script.plot(`${plotName(index, plot)}_$sim_status`, commands, vectors);
    });
    return receipt;
  });
  script.line('remcirc');
  script.writeApart(LAST_PLOT, ['mark']);
  files[SCRIPT_FILE] = script.text();
  return { files, receipts, patienceSeconds: patienceFor(batch, runs) };
}

function sharesDeck(batch: BatchPlan, a: Run, b: Run): boolean {
  return (
    a.fault === b.fault &&
    (['search', 'easing', 'isGuess', 'nodesets'] as const).every(
      (key) => a.attempt[key] === b.attempt[key],
    ) &&
    (batch.altersParts || a.part === b.part) &&
    batch.plans[a.analysis].deckKey === batch.plans[b.analysis].deckKey
  );
}

function openDeck(batch: BatchPlan, first: Run): LoadedDeck {
  const faulty = faultyCircuit(batch, first);
  return {
    first,
    faulty,
    ...deckSettings(batch, first.fault, faulty),
    settingsOf: batch.altersParts ? partSettings(batch, first.fault) : () => new Map(),
    altered: new Map(),
    borrowed: [],
  };
}

/** Turns the loaded deck into a run's circuit. A deck's first part also reads it all back. */
function alterFor(
  batch: BatchPlan,
  run: Run,
  deck: LoadedDeck,
  script: Script,
): Settings | undefined {
  const isNewPart = deck.part?.index !== run.part;
  if (!deck.part || isNewPart) deck.part = { index: run.part, settings: deck.settingsOf(run.part) };
  const { settings } = deck.part;
  const own = analysisSettings(batch, run);
  const wanted: Settings = new Map(isNewPart ? settings : []);
  for (const name of deck.borrowed) wanted.set(name, settings.get(name) ?? deck.sources.get(name)!);
  for (const [name, value] of own) wanted.set(name, value);
  deck.borrowed = [...own.keys()];
  for (const [name, value] of wanted) {
    if (deck.altered.get(name) === value) continue;
    deck.altered.set(name, value);
    // In brackets, a number is read as a deck's is, and a MOSFET's model is not looked up anew.
    script.add(`${name.startsWith('@model') ? 'altermod' : 'alter'} ${name} = [ ${value} ]`);
  }
  if (run.part !== deck.first.part) return undefined;
  const expected = [...(run === deck.first ? deck.injected : []), ...wanted];
  const readable = expected.filter(([name]) => READABLE.test(name));
  return readable.length > 0 ? new Map(readable) : undefined;
}

/** Far beyond what the slowest run can take within its bounds on iterations and points. */
function patienceFor(batch: BatchPlan, runs: readonly Run[]): number {
  const points = runs.reduce((most, { analysis, attempt }) => {
    const { transient } = batch.plans[analysis];
    return Math.max(most, transient ? (attempt.pointLimit ?? pointLimit(transient)) : 0);
  }, 0);
  const size = batch.circuit.devices.length;
  return Math.ceil(30 + size * (0.2 + points * 2e-5));
}

class Script {
  private readonly lines: string[][] = [];

  line(command: string): void {
    this.lines.push([command]);
  }

  add(command: string): void {
    const last = this.lines[this.lines.length - 1];
    if (last.length < MAX_LINE_COMMANDS) last.push(command);
    else this.line(command);
  }

  /** Runs some commands, and writes vectors of the plot that they leave, under a name. */
  plot(name: string, commands: readonly string[], vectors: readonly string[]): void {
    // A failed analysis may leave no plot, and ngspice crashes if its constants are renamed.
    for (const command of ['setplot new', ...commands]) this.add(command);
    // On a new line, as a line's variables are filled in before any of it runs.
    this.line(`set curplotname = ${name}`);
    this.add(`write ${RESULTS_FILE} ${vectors.join(' ')}`);
    this.add('destroy all');
  }

  /** Writes numbers that belong to no analysis. A plot must have a vector of its own. */
  writeApart(name: string, vectors: readonly string[]): void {
    this.plot(name, ['let mark = 0'], vectors);
  }

  text(): string {
    const lines = this.lines.map((commands) => commands.join(THEN));
    return ['*ng_script', '.control', ...lines, '.endc', ''].join('\n');
  }
}
