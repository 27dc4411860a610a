import { error } from '../../../../runtime/problems.js';
import type { Problem } from '../../../../schemas/problem.js';
import type { Circuit, Device, Model } from '../../../circuit/circuit.js';
import type { Batch } from '../../engine.js';
import { inUserNames } from '../deck/names.js';

interface Refusal {
  message: string;
  /** The line of the deck, if ngspice names one. */
  card?: string;
}

const CARD_ERROR = /^Error on line.*:\s*\n\s*(.*)\n((?:.+\n?){0,3})/m;
const FATAL_ERROR = /^Fatal(?: error)?: *(.+)/im;
const OTHER_ERROR =
  /^(?:Error: |doAnalyses: )(.*(?:no such (?:param|dev)|not parsed|nsupported|parameter).*)/im;

/** What ngspice refused in a deck, as opposed to a circuit that it could not solve. */
export function refusalIn(log: string): Refusal | undefined {
  const [, card, lines] = CARD_ERROR.exec(log) ?? [];
  if (card) {
    const cause = lines.replace(/Simulation interrupted[^]*/, '').trim();
    return { message: cause.replace(/\s*\n\s*/g, '; '), card };
  }
  const message = (FATAL_ERROR.exec(log) ?? OTHER_ERROR.exec(log))?.[1];
  return message ? { message } : undefined;
}

/** What ngspice refused of the good circuit or its knobs, at the place of the device or model. */
export function deckProblem(log: string, batch: Batch): Problem | undefined {
  const { circuit } = batch;
  const refusal = refusalIn(log);
  const knobProblem = refusal?.card ? undefined : unknownKnob(log, batch);
  if (knobProblem || !refusal) return knobProblem;
  const culprit = culpritIn(`${refusal.card} ${refusal.message}`, circuit);
  const model = culprit && 'kind' in culprit ? circuit.models[culprit.model ?? -1] : undefined;
  if (model && /valid model|find definition of model/.test(refusal.message)) {
    const { type, parameters } = model;
    return refused(model, `it has no ${type} model of level ${parameters.level ?? 1}`);
  }
  return refused(culprit, inUserNames(refusal.message, circuit));
}

/** ngspice skips a model parameter that it does not know, but one that varies must not be skipped. */
function unknownKnob(log: string, { circuit, knobs }: Batch): Problem | undefined {
  const unknown = log.matchAll(/(?:no such parameter |unrecognized parameter \()(\w+)/g);
  const names = new Set([...unknown].map(([, name]) => name));
  const knob = knobs.find(({ parameter }) => names.has(parameter));
  if (!knob) return undefined;
  const owner = 'model' in knob ? circuit.models[knob.model] : circuit.devices[knob.device];
  return refused(owner, `it has no parameter ${knob.parameter} for a tolerance to vary`);
}

function refused(culprit: Device | Model | undefined, cause: string): Problem {
  const message = `ngspice cannot simulate ${culprit?.name ?? 'the circuit'}: ${cause}`;
  return error('ngspice-refused', message, culprit?.place);
}

function culpritIn(text: string, circuit: Circuit): Device | Model | undefined {
  const [, device, model] = /\b[a-z]_(\d+)\b|\bmodel(\d+)\b/.exec(text) ?? [];
  return circuit.devices[Number(device)] ?? circuit.models[Number(model)];
}
