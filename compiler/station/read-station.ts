import { error, throwIfErrors } from '../../runtime/problems.js';
import { DEFAULT_LIMIT, INSTRUMENT_DEFAULTS } from '../../runtime/station/instrument-defaults.js';
import { lookUp } from '../../runtime/station/demands.js';
import { parseQuantity } from '../../runtime/text/quantity.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Problem } from '../../schemas/problem.js';
import type {
  Instrument,
  InstrumentEntry,
  SignalEntry,
  SourceEntry,
  SourceWiring,
  Station,
  StationFile,
} from '../../schemas/station.js';
import type { Project } from '../project/project.js';
import { inFileOrder, readYaml } from '../spec/read-yaml.js';
import { checkWiring, type Complain } from './check-wiring.js';

/** Reads a station file for a project, or throws every error in it. */
export function readStation(path: string, project: Project): Station {
  const text = project.inputs.read(path, project.station?.place);
  const { value: file, placeOf } = readYaml<StationFile>(text, path, 'station');
  const problems: Problem[] = [];
  const complain: Complain = (code, message, holder, key, hint) =>
    problems.push(error(code, message, placeOf(holder, key), hint));

  const instruments = Object.fromEntries(
    Object.entries(file.instruments ?? {}).map(([name, entry]) => [
      name,
      withDefaults(entry, complain),
    ]),
  );
  const sources = bindSources(file.sources ?? {}, project, complain);
  const signals = bindSignals(file.signals ?? {}, project, complain);
  checkWiring({ file, sources, signals, project, complain });
  const wired = Object.entries(sources).map(([name, entry]) => {
    const { kind } = project.sources.find((source) => source.name === name)!;
    return [name, withLimit(entry, kind, lookUp(instruments, entry.instrument ?? ''), complain)];
  });
  throwIfErrors(inFileOrder(problems, path));
  const name = file.name ?? 'station';
  return { version: 1, name, instruments, sources: Object.fromEntries(wired), signals };
}

function withDefaults(entry: InstrumentEntry, complain: Complain): Instrument {
  const { kind, address, range: given } = entry;
  const defaults = INSTRUMENT_DEFAULTS[kind];
  const unit = kind === 'chamber' ? 'degC' : 'V';
  const range = given && {
    from: quantityAt(given, 'from', unit, complain),
    to: quantityAt(given, 'to', unit, complain),
  };
  if (range && range.from >= range.to) {
    complain('bad-range', '"from" must lie below "to"', entry, 'range');
  }
  return Object.assign({ kind, address }, defaults, entry, { range: range ?? defaults.range });
}

function withLimit(
  entry: SourceEntry,
  kind: 'voltage' | 'current',
  instrument: Instrument | undefined,
  complain: Complain,
): SourceWiring {
  const { limit: given, ...wiring } = entry;
  if (instrument?.kind !== 'supply' && instrument?.kind !== 'smu') {
    if (given !== undefined) {
      complain('bad-wiring', 'only a supply or an SMU takes a limit', entry, 'limit');
    }
    return wiring;
  }
  if (given === undefined) return { ...wiring, limit: DEFAULT_LIMIT[kind] };
  const limit = quantityAt(entry, 'limit', kind === 'voltage' ? 'A' : 'V', complain);
  if (limit <= 0) complain('bad-wiring', 'a limit must be above 0', entry, 'limit');
  return { ...wiring, limit };
}

function quantityAt<Key extends string>(
  holder: Partial<Record<Key, number | string>>,
  key: Key,
  unit: string,
  complain: Complain,
): number {
  const quantity = parseQuantity(String(holder[key]), unit);
  if (!('cause' in quantity)) return quantity.value;
  complain(quantity.code, `"${holder[key]}" ${quantity.cause}`, holder, key, quantity.hint);
  return NaN;
}

function bindSources(
  entries: Record<string, SourceEntry>,
  project: Project,
  complain: Complain,
): Record<string, SourceEntry> {
  const names = project.sources.map((source) => source.name);
  return bindNames(entries, names, complain, (name) => {
    const message = `the circuit has no top-level source "${name}"`;
    complain('unknown-source', message, entries, name, suggestName(name, names));
  });
}

/** A station may wire more of the circuit's signals than this spec observes. */
function bindSignals(
  entries: Record<string, SignalEntry>,
  { signals, sources, circuit }: Project,
  complain: Complain,
): Record<string, SignalEntry> {
  const names = signals.map((signal) => signal.name);
  return bindNames(entries, names, complain, (name) => {
    const [, letter, inside = ''] = /^([vi])\((.*)\)$/.exec(fold(name)) ?? [];
    const known = (letter === 'i' ? sources : circuit.nodes).map((each) => fold(each.name));
    if (inside.split(',').every((part) => known.includes(part))) return;
    const message = `the circuit has no signal "${name}"`;
    complain('unknown-signal', message, entries, name, suggestName(name, names));
  });
}

/** The entries, under the project's spelling of their names. */
function bindNames<Entry>(
  entries: Record<string, Entry>,
  names: string[],
  complain: Complain,
  onUnknown: (name: string) => void,
): Record<string, Entry> {
  const bound = new Map<string, Entry>();
  for (const [written, entry] of Object.entries(entries)) {
    const name = names.find((known) => fold(known) === fold(written));
    if (name === undefined) onUnknown(written);
    else if (bound.has(name)) complain('bad-wiring', `${name} is wired twice`, entries, written);
    else bound.set(name, entry);
  }
  return Object.fromEntries(bound);
}

function fold(name: string): string {
  return name.replace(/\s/g, '').toLowerCase();
}
