import type { Circuit, Device, Model } from '../circuit/circuit.js';
import type { Draft, DraftDevice, DraftModel } from './draft.js';
import { writeFormula } from './expression/formula.js';
import { isLive, nominalOf, type Term } from './expression/term.js';

/** The models in use, in the order of their first use. */
export function modelsOf(draft: Draft): DraftModel[] {
  return [...new Set(draft.devices.flatMap((device) => device.model ?? []))];
}

/** The nominal circuit. `standIn` gives what a formula reads in place of a number that varies. */
export function settleCircuit(
  title: string,
  draft: Draft,
  standIn?: (term: Term, device: DraftDevice) => Term,
): Circuit {
  const models = new Map(modelsOf(draft).map((model, index) => [model, index]));
  const devices: Device[] = [];
  // A stand-in may add devices as the list is walked.
  for (const device of draft.devices) {
    const settled = settleDevice(device, standIn && ((term) => standIn(term, device)));
    devices.push(device.model ? { ...settled, model: models.get(device.model) } : settled);
  }
  const { nodes, options, nodesets, initialConditions } = draft;
  const settledModels = [...models.keys()].map(settleModel);
  return { title, nodes, devices, models: settledModels, options, nodesets, initialConditions };
}

function settleDevice(draft: DraftDevice, standIn?: (term: Term) => Term): Device {
  const { name, kind, nodes, value, flags, controls, waveform, place } = draft;
  const device: Device = { name, kind, nodes, parameters: nominals(draft.parameters), place };
  if (value !== undefined && isLive(value)) {
    device.behaviour = {
      gives: draft.gives ?? 'value',
      formula: writeFormula(value, place, standIn),
    };
  } else if (value !== undefined) device.value = nominalOf(value);
  if (flags?.length) device.flags = flags;
  if (controls) device.controls = controls.map((control) => control.index);
  if (waveform) device.waveform = { ...waveform, values: waveform.values.map(nominalOf) };
  return device;
}

function settleModel({ name, type, parameters, texts, flags, place }: DraftModel): Model {
  const all = { ...nominals(parameters), ...texts };
  return { name, type, parameters: all, ...(flags?.length ? { flags } : {}), place };
}

function nominals(parameters: Map<string, Term>): Record<string, number> {
  return Object.fromEntries([...parameters].map(([name, term]) => [name, nominalOf(term)]));
}
