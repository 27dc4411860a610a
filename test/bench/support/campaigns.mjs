// Faults and parts for an engine's batch, made without the compiler.

const isPart = ({ kind, name }) => 'RCL'.includes(kind) && !name.includes('.');

export const scale = (device, factor) => ({ kind: 'scale', device, parameter: 'value', factor });
export const connect = (nodes, resistance = 1) => ({ kind: 'connect', nodes, resistance });
export const open = (...terminals) => ({
  kind: 'cut',
  terminals,
  resistance: 1e8,
  capacitance: 1e-15,
});

/**
 * Each top-level part 20% down and up, open and shorted; then bridges, evenly picked from all
 * pairs of nodes that no part joins, until there are `most` faults. A map from id to edits.
 */
export function standardFaults(circuit, most = Infinity) {
  const faults = new Map();
  const joined = new Set();
  circuit.devices.forEach((device, index) => {
    if (!isPart(device)) return;
    faults.set(`${device.name}:-20%`, [scale(index, 0.8)]);
    faults.set(`${device.name}:+20%`, [scale(index, 1.2)]);
    faults.set(`${device.name}:open`, [open({ device: index, pin: 0 })]);
    faults.set(`${device.name}:short`, [connect(device.nodes)]);
    joined.add(String(device.nodes.toSorted((a, b) => a - b)));
  });
  const top = [...circuit.nodes.keys()].filter((node) => node && circuit.nodes[node].depth === 0);
  const pairs = top
    .flatMap((a) => top.filter((b) => b > a).map((b) => [a, b]))
    .filter((pair) => !joined.has(String(pair)));
  const count = Math.min(pairs.length, most - faults.size);
  for (let k = 0; k < count; k++) {
    const pair = pairs[Math.floor((k * pairs.length) / count)];
    faults.set(`bridge:${pair.map((node) => circuit.nodes[node].name).join(':')}`, [connect(pair)]);
  }
  return faults;
}

/** Knobs on all top-level parts, and `count` parts that vary them by a sigma of 1%. */
export function variedParts(circuit, count, random) {
  const devices = [...circuit.devices.keys()].filter((device) => isPart(circuit.devices[device]));
  const values = Float64Array.from(
    { length: count * devices.length },
    (_, at) => circuit.devices[devices[at % devices.length]].value * (1 + 0.01 * random.normal()),
  );
  return {
    knobs: devices.map((device) => ({ device, parameter: 'value' })),
    parts: { count, values },
  };
}
