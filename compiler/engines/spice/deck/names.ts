import type { Circuit } from '../../../circuit/circuit.js';

/** What a deck calls each node, device and model. */
export interface Names {
  node(index: number): string;
  device(index: number): string;
  model(index: number): string;
}

export const nodeName = (index: number): string => (index === 0 ? '0' : `n${index}`);
export const modelName = (index: number): string => `model${index}`;

/** The underscore keeps a device's name from ever reading as a node's, or as a parameter's. */
export function deviceName(circuit: Circuit, index: number): string {
  return `${circuit.devices[index].kind.toLowerCase()}_${index}`;
}

/** Names made from indices, so that nothing of the user's text reaches ngspice. */
export function generatedNames(circuit: Circuit): Names {
  return { node: nodeName, device: (index) => deviceName(circuit, index), model: modelName };
}

const GENERATED = /\bn(\d+)\b|\b[a-z]_(\d+)\b|\bmodel(\d+)\b/g;

/** Puts the user's names back into a message from ngspice. */
export function inUserNames(text: string, circuit: Circuit): string {
  return text.replace(GENERATED, (name, node?: string, device?: string, model?: string) => {
    if (node) return circuit.nodes[Number(node)]?.name ?? name;
    if (device) return circuit.devices[Number(device)]?.name ?? name;
    return circuit.models[Number(model)]?.name ?? name;
  });
}
