import { fail, warning } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import { whyNotLinear } from '../engines/linear/why-not-linear.js';
import type { Netlist } from '../netlist/netlist.js';
import { topLevelSources } from '../project/binding.js';
import type { BoundSource } from '../project/project.js';
import { openSimulator } from '../simulation/open-simulator.js';
import type { SimulatorOptions } from '../simulation/simulator.js';
import { findInput, findOutputs, outputCandidates } from './find-ports.js';
import { thermalNodes } from './thermal-nodes.js';

/** Twenty points a decade, from 0.1 Hz to 1 GHz. */
export const FREQUENCIES = Array.from({ length: 201 }, (_, index) => 10 ** (index / 20 - 1));

/** How a circuit seems to be used. */
export interface Survey {
  isLinear: boolean;
  input: BoundSource;
  /** The circuit has no input but its supply, as a voltage reference. */
  inputIsSupply: boolean;
  /** The voltage supplies. */
  supplies: BoundSource[];
  outputs: string[];
  /** The first output's gain at each of `FREQUENCIES`; empty where it could not be simulated. */
  gains: number[];
  warnings: Problem[];
}

export async function surveyCircuit(netlist: Netlist, options: SimulatorOptions): Promise<Survey> {
  const { circuit } = netlist;
  const place = { file: netlist.origin.path };
  const thermal = thermalNodes(circuit);
  const sources = topLevelSources(circuit, netlist.sites).filter(
    ({ device }) => !thermal.has(circuit.devices[device].nodes[0]),
  );
  if (sources.length === 0) {
    const hint = 'Write a bench that includes it, with a source for each supply and for the input.';
    fail('no-source', 'the netlist has no top-level source for a tester to drive', place, hint);
  }
  const { source: input, isSupply } = findInput(netlist, sources);
  const candidates = outputCandidates(netlist, sources).filter((node) => !thermal.has(node));
  const { responses, failure } = await sweep(netlist, input, candidates, options);
  const peaks = new Map(
    candidates.map((node, index) => [node, failure ? 1 : Math.max(...responses[index])]),
  );
  const outputs = findOutputs(netlist, sources, peaks);
  const hint = 'The stimulus is a guess. Check the bias, the supplies and the path to ground.';
  return {
    isLinear: whyNotLinear(circuit) === undefined,
    input,
    inputIsSupply: isSupply,
    supplies: sources.filter(
      (source) =>
        source.kind === 'voltage' &&
        source.role === 'supply' &&
        source.level !== 0 &&
        (isSupply || source !== input),
    ),
    outputs: outputs.map((node) => circuit.nodes[node].name),
    gains: failure ? [] : (responses[candidates.indexOf(outputs[0])] ?? []),
    warnings: failure
      ? [warning('not-simulated', `the circuit does not simulate: ${failure}`, place, hint)]
      : [],
  };
}

/** The gain from the input to each node. */
async function sweep(
  { circuit }: Netlist,
  input: BoundSource,
  nodes: number[],
  options: SimulatorOptions,
): Promise<{ responses: number[][]; failure?: string }> {
  if (nodes.length === 0) return { responses: [] };
  const simulator = await openSimulator(circuit, [], { jobs: 1, cache: false, ...options });
  const bias = { levels: [{ source: input.device, level: input.level }] };
  try {
    const { values, failures } = await simulator.run({
      faults: [[]],
      parts: { count: 1, values: new Float64Array() },
      analyses: [{ kind: 'ac', bias, source: input.device, frequencies: FREQUENCIES }],
      probes: nodes.map((plus) => ({ plus, minus: 0 })),
    });
    const responses = nodes.map((_, probe) =>
      FREQUENCIES.map((_, point) => {
        const at = 2 * (probe * FREQUENCIES.length + point);
        return Math.hypot(values[at], values[at + 1]);
      }),
    );
    return { responses, failure: failures[0]?.reason };
  } finally {
    await simulator.close();
  }
}
