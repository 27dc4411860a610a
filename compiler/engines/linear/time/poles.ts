import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { faultyNetwork, type Network } from '../network/network.js';
import type { Results } from '../results.js';
import { StateEquations } from './state-equations.js';

/** Finds the rightmost pole of every fault and part. */
export function solvePoles(good: Network, results: Results): void {
  const { faults, parts } = results.batch;
  faults.forEach((edits, fault) => {
    const equations = new StateEquations(faultyNetwork(good, edits), undefined, []);
    for (let part = 0; part < parts.count; part++) {
      try {
        const { order, a } = equations.of(results.knobValues(part));
        let pole = [-Infinity, 0];
        if (order > 0) {
          const found = new EigenvalueDecomposition(Matrix.from1DArray(order, order, a));
          found.realEigenvalues.forEach((re, k) => {
            if (re > pole[0]) pole = [re, Math.abs(found.imaginaryEigenvalues[k])];
          });
        }
        results.values.set(pole, results.place(fault, part));
      } catch (error) {
        results.fail(fault, part, error);
      }
    }
  });
}
