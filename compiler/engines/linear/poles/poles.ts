import { freedomAtDc } from '../frequency/pivot-order.js';
import { faultyNetwork, Unsolvable, type Network } from '../network/network.js';
import type { Results } from '../results.js';
import type { Workspace } from '../simd/workspace.js';
import { StateEquations } from '../states/state-equations.js';
import { StateSpace } from '../states/state-space.js';
import { Tableau } from '../states/tableau.js';
import type { Root } from './eigenvalues.js';
import type { Modes } from './modes.js';
import { isLostInNoise, polesByBlocks, rightmost } from './rightmost.js';
import { secularRoots } from './secular-roots.js';
import { coupledSets, type SquareMatrix } from './square-matrix.js';

/** From this many coupled states on, the good circuit's modes save more time than they take. */
const LARGE_BLOCK = 32;

/** The modes of the part that each good network saw last. */
const latestModes = new WeakMap<Network, { knobValues: Float64Array; modes?: Modes }>();

/** Finds the rightmost pole of every fault and part. */
export async function solvePoles(
  good: Network,
  results: Results,
  workspace: Workspace,
): Promise<void> {
  const { faults, parts } = results.batch;
  const [tableau, space] = [new Tableau(), new StateSpace()];
  for (let part = 0; part < parts.count; part++) {
    const knobValues = results.knobValues(part);
    for (const [fault, edits] of faults.entries()) {
      try {
        const network = faultyNetwork(good, edits);
        const matrix = stateMatrix(network, knobValues, tableau, space);
        const sets = coupledSets(matrix);
        const modes =
          network !== good && isLarge(sets) ? await modesOf(good, knobValues) : undefined;
        const roots =
          (modes && polesByModes(modes, matrix, workspace)) ??
          polesByBlocks(matrix, sets, workspace, () => freedomAtDc(network, knobValues));
        results.values.set(rightmost(roots), results.place(fault, part));
      } catch (error) {
        results.fail(fault, part, error);
      }
    }
  }
}

function stateMatrix(
  network: Network,
  knobValues: Float64Array,
  tableau = new Tableau(),
  space = new StateSpace(),
): SquareMatrix {
  const { order, a } = new StateEquations(tableau, network).solve(knobValues, space);
  return { size: order, entries: a };
}

function isLarge(sets: number[][]): boolean {
  return sets.some((set) => set.length >= LARGE_BLOCK);
}

function polesByModes(
  modes: Modes,
  matrix: SquareMatrix,
  workspace: Workspace,
): Root[] | undefined {
  const equation = modes.secularEquation(matrix);
  const roots = equation && secularRoots(equation, workspace);
  return roots?.some(isLostInNoise) ? undefined : roots;
}

async function modesOf(good: Network, knobValues: Float64Array): Promise<Modes | undefined> {
  const latest = latestModes.get(good);
  if (latest?.knobValues.every((value, knob) => value === knobValues[knob])) return latest.modes;
  const modes = await findModes(good, knobValues);
  latestModes.set(good, { knobValues: knobValues.slice(), modes });
  return modes;
}

async function findModes(good: Network, knobValues: Float64Array): Promise<Modes | undefined> {
  try {
    const matrix = stateMatrix(good, knobValues);
    if (!isLarge(coupledSets(matrix))) return undefined;
    const { Modes } = await import('./modes.js');
    const modes = new Modes(matrix);
    return modes.usable ? modes : undefined;
  } catch (error) {
    if (error instanceof Unsolvable) return undefined;
    throw error;
  }
}
