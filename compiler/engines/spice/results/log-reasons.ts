import type { Circuit } from '../../../circuit/circuit.js';
import { inUserNames } from '../deck/names.js';
import type { Setback } from './readings.js';
import { refusalIn } from './refusals.js';

/** Why a run failed, in the user's names, from the log of a job that held that run alone. */
export function failureReason(setback: Setback, log: string, faulty: Circuit): string {
  const named = (text: string): string => inUserNames(text.replace(/#\w+/g, ''), faulty);
  if (setback === 'restless') {
    return 'the transient needs too many steps: the circuit oscillates, or its models barely converge';
  }
  const refusal = refusalIn(log);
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
