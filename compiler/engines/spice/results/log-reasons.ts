import { error } from '../../../../runtime/problems.js';
import type { Place, Problem } from '../../../../schemas/problem.js';
import type { Circuit } from '../../../circuit/circuit.js';
import { inUserNames } from '../deck/names.js';
import type { Setback } from './readings.js';

/** Why a run failed, in the user's names, from the log of a job that held that run alone. */
export function failureReason(setback: Setback, log: string, faulty: Circuit): string {
  const named = (text: string): string => inUserNames(text.replace(/#\w+/g, ''), faulty);
  if (setback === 'restless') {
    return 'the transient needs too many steps: the circuit oscillates, or its models barely converge';
  }
  const refusal = refusals(log)[0];
  if (refusal) return `ngspice refused the circuit: ${named(refusal.message)}`;
  const trouble = /trouble with (?:node "(\S+)"|\S+-instance (\S+))/.exec(log);
  const unsettled = trouble?.[1] ?? trouble?.[2] ?? /^(\S+) .* \*$/m.exec(log)?.[1];
  const singular = setback === 'unsolved' && /singular matrix: +check nodes? (\S+)/.exec(log)?.[1];
  if (singular) return `no single solution at ${placeName(singular, named)}`;
  const where = unsettled ? ` at ${placeName(unsettled, named)}` : '';
  if (setback === 'unsolved') return `no convergence${where}`;
  const time = /time = ([\d.e+-]+)/.exec(log)?.[1];
  return `no convergence${where}${time ? `, ${Number(time)} s into the transient` : ' in the transient'}`;
}

function placeName(name: string, named: (text: string) => string): string {
  return /^n\d+$/.test(name) ? `node ${named(name)}` : named(name);
}

interface Refusal {
  message: string;
  /** Text that holds the generated name of the device or model at fault. */
  about: string;
}

const CARD_ERROR = /^Error on line.*:\s*\n\s*(.*)\n((?:.+\n?){0,3})/gm;
const OTHER_ERROR =
  /^(?:Fatal(?: error)?: *|Error: *(?=no such (?:param|device)|.*circuit not parsed)|doAnalyses: (?=.*(?:parameter|nsupported)))(.+)/gim;

function refusals(log: string): Refusal[] {
  const cards = [...log.matchAll(CARD_ERROR)].map(([, card, lines]) => ({
    message: lines
      .replace(/Simulation interrupted[^]*/, '')
      .trim()
      .replace(/\s*\n\s*/g, '; '),
    about: card,
  }));
  const others = [...log.matchAll(OTHER_ERROR)].map(([, message]) => ({ message, about: log }));
  return [...cards, ...others];
}

/** What ngspice refused in a deck of the good circuit, with the place of its device or model. */
export function deckProblem(log: string, circuit: Circuit): Problem | undefined {
  const refusal = refusals(log)[0];
  if (!refusal) return undefined;
  const culprit = culpritIn(refusal.message, circuit) ?? culpritIn(refusal.about, circuit);
  const message = inUserNames(refusal.message, circuit);
  return error(
    'ngspice-refused',
    `ngspice cannot simulate ${culprit?.name ?? 'the circuit'}: ${message}`,
    culprit?.place,
  );
}

function culpritIn(text: string, circuit: Circuit): { name: string; place: Place } | undefined {
  const [, device, model] = /\b[a-z]_(\d+)\b|\bmodel(\d+)\b/.exec(text) ?? [];
  return circuit.devices[Number(device)] ?? circuit.models[Number(model)];
}
