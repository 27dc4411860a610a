import { fail } from '../../runtime/problems.js';
import { clockIn } from '../../runtime/station/clock.js';
import { drivenSources, levelIn } from '../../runtime/station/demands.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type {
  MismatchFormula,
  Program,
  PrbsStimulus,
  Source,
  Step,
  Test,
} from '../../schemas/program.js';
import { Pins, type Pin } from '../ate/pins.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { describeStep } from '../text/describe.js';
import { identifiers, plainText } from '../text/literals.js';
import { renderFiles } from '../text/templates.js';
import { clockEdges, cyclesOf, prbsEdges, shapesOf, type Cycles, type Edges } from './cycles.js';

/** One pin in one pattern. */
interface Column {
  pin: string;
  direction: 'In' | 'Out' | 'Supply';
  /** Such as `vil` and `voh`, in volts, or amperes for `force`. */
  levels: Record<string, number>;
  /** The events of each waveform character. */
  waveforms: { character: string; events: string }[];
  resting?: string;
  characters?: string[];
}

/** For a driver whose edges fall inside a cycle. */
const SPARE_CHARACTERS = '23456789abcdefghijklmnopqrstuvwxyz';

/** One file for each pass, as each has its own timing and levels. */
export function emit({ program, station }: TargetInput): EmittedFiles {
  const pins = new Pins(program, station);
  const nameOf = identifiers([], 48);
  return Object.fromEntries(
    program.steps.flatMap((step) =>
      passesOf(step).map((tests, index) => {
        const name = nameOf(index === 0 ? step.id : `${step.id} pass ${index + 1}`);
        const pattern = patternOf(program, { ...step, tests }, pins);
        const data = { name, checksum: program.checksum, ...pattern };
        return [`${name}.stil`, renderFiles('stil', ['pattern.stil'], data)['pattern.stil']];
      }),
    ),
  );
}

/** A pin has one pair of comparators, so the pattern runs again for each further test on it. */
function passesOf(step: Step): Test[][] {
  const passes: Test[][] = [];
  for (const test of step.tests) {
    if (test.formula?.kind !== 'mismatch') refuse(step, `${test.name} needs a digitizer`);
    const free = passes.find((pass) => pass.every(({ signal }) => signal !== test.signal));
    if (free) free.push(test);
    else passes.push([test]);
  }
  return passes;
}

function patternOf(program: Program, step: Step, pins: Pins): object {
  const cycles = cyclesOf(step, step.capture!);
  const columns = [
    ...drivenSources(program).map((source) =>
      sourceColumn(program, step, source, pins.ofSource(source.name), cycles),
    ),
    ...step.tests.map(({ signal, formula }) =>
      compareColumn(pins.ofSignal(signal), formula as MismatchFormula, cycles),
    ),
  ];
  const twice = columns.find(({ pin }, i) => columns.findIndex((each) => each.pin === pin) < i);
  if (twice) refuse(step, `the pin ${twice.pin} would have two jobs in one pattern`);
  const moving = columns.filter((column) => column.characters);
  const vectors = Array.from({ length: cycles.count }, (_, cycle) =>
    moving.map((column) => column.characters![cycle]).join(''),
  );
  const resting = { vector: moving.map((each) => each.resting).join(''), count: cycles.resting };
  return {
    title: plainText(`${program.name}, ${step.id}`),
    description: plainText(describeStep(program, step)),
    diagnostic: step.diagnostic ?? false,
    tests: step.tests.map(({ number, name, signal, high, bin }) => ({
      number,
      name: plainText(name),
      pin: pins.ofSignal(signal).name,
      allowed: Math.floor(high ?? step.capture!.count),
      bin,
    })),
    columns,
    moving,
    group: moving.map(({ pin }) => `"${pin}"`).join(' + '),
    levels: columns.flatMap(({ pin, levels }) =>
      Object.entries(levels).map(([key, level]) => ({
        name: `${key}_${pin}`,
        value: stilNumber(level),
      })),
    ),
    period: stilTime(cycles.period),
    sections: [
      { label: 'rest', runs: resting.count > 0 ? [{ ...resting, repeats: true }] : [] },
      { label: 'settle', runs: runsOf(vectors.slice(0, cycles.firstSample)) },
      { label: 'compare', runs: runsOf(vectors.slice(cycles.firstSample)) },
    ].filter(({ runs }) => runs.length > 0),
  };
}

function sourceColumn(
  program: Program,
  step: Step,
  source: Source,
  pin: Pin,
  cycles: Cycles,
): Column {
  const seconds = cycles.count * cycles.period;
  const clock = clockIn(program, step, source);
  const edges =
    source.name === step.stimulus.source
      ? prbsEdges(step.stimulus as PrbsStimulus, seconds)
      : clock && clockEdges(source.name, clock, seconds);
  if (!edges) {
    const key = source.kind === 'voltage' ? 'vforce' : 'iforce';
    const levels = { [key]: pin.sign * levelIn(step, source) };
    return { pin: pin.name, direction: 'Supply', levels, waveforms: [] };
  }
  if (source.kind === 'current') refuse(step, `a driver gives no current, as ${source.name} does`);
  return driveColumn(step, pin, edges, cycles);
}

function driveColumn(step: Step, { name, sign }: Pin, edges: Edges, cycles: Cycles): Column {
  const [low, high] = [sign * edges.low, sign * edges.high];
  const eventOf = (isHigh: boolean): string => (isHigh === high > low ? 'U' : 'D');
  const known = new Map([
    [`'0ns' D;`, '0'],
    [`'0ns' U;`, '1'],
  ]);
  const characterOf = (startsHigh: boolean, changes: number[] = []): string => {
    const events = [0, ...changes]
      .map((time, i) => `'${stilTime(time)}' ${eventOf(startsHigh === (i % 2 === 0))};`)
      .join(' ');
    const character = known.get(events) ?? SPARE_CHARACTERS[known.size - 2];
    if (!character) refuse(step, `the edges of ${name} fall at too many places in the cycle`);
    known.set(events, character);
    return character;
  };
  const characters = shapesOf(edges, cycles).map((each) =>
    characterOf(each.startsHigh, each.changes),
  );
  return {
    pin: name,
    direction: 'In',
    levels: { vil: Math.min(low, high), vih: Math.max(low, high) },
    resting: characterOf(edges.startsHigh),
    characters,
    waveforms: [...known].map(([events, character]) => ({ character, events })),
  };
}

/** STIL's T expects a level between the thresholds, which is our M. */
function compareColumn({ name, sign }: Pin, formula: MismatchFormula, cycles: Cycles): Column {
  const [vol, voh] = formula.thresholds.map((level) => sign * level).sort((a, b) => a - b);
  const [L, H] = sign > 0 ? 'LH' : 'HL';
  const events: Record<string, string> = { L, H, M: 'T', X: 'X' };
  const strobe = cycles.strobe > 0 ? `'0ns' X; '${stilTime(cycles.strobe)}'` : `'0ns'`;
  return {
    pin: name,
    direction: 'Out',
    levels: { vol, voh },
    resting: 'X',
    characters: [...('X'.repeat(cycles.firstSample) + formula.expected)].map(
      (each) => events[each],
    ),
    waveforms: [...'LHTX'].map((character) => ({ character, events: `${strobe} ${character};` })),
  };
}

function runsOf(vectors: string[]): { vector: string; count: number; repeats: boolean }[] {
  const runs: { vector: string; count: number; repeats: boolean }[] = [];
  for (const vector of vectors) {
    const last = runs.at(-1);
    if (last?.vector === vector) Object.assign(last, { count: last.count + 1, repeats: true });
    else runs.push({ vector, count: 1, repeats: false });
  }
  return runs;
}

function stilTime(seconds: number): string {
  return `${roundToDigits(seconds * 1e9, 12)}ns`;
}

/** Some readers take no sign in front of an expression. */
function stilNumber(value: number): string {
  return value < 0 ? `0-${-value}` : String(value);
}

function refuse({ id }: Step, cause: string): never {
  fail('target-refuses', `the stil target cannot carry step "${id}": ${cause}`);
}
