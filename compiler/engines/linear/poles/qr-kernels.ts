import { integer, Kernel, pair, type Expression } from '../simd/assembler.js';

/** The workspace begins with the reflection I - weight v v', where v = (1, second, third). */
export const REFLECTION = { one: 0, second: 1, third: 2, zero: 3, weight: 4, length: 8 };

/**
 * `run(rows, rowsEnd, columns, columnsEnd, strideBytes)` reflects three rows from the left, and then
 * three columns from the right. It may go one entry too far along a row, so rows need padding.
 */
export function reflectionKernel(): Kernel {
  const kernel = new Kernel(5);
  const [rows, rowsEnd, columns, columnsEnd, stride] = kernel.parameters;
  const { add, subtract, multiply } = pair;
  const origin = integer.of(0);
  const [second, third, weight] = [REFLECTION.second, REFLECTION.third, REFLECTION.weight].map(
    (field) => kernel.local('pair', pair.loadBoth(origin, 8 * field)),
  );
  const projection = ([a, b, c]: Expression[]): Expression =>
    kernel.local('pair', multiply(weight, add(add(a, multiply(second, b)), multiply(third, c))));

  kernel.stepUntil(rows, integer.of(16), rowsEnd, () => {
    const middle = kernel.local('integer', integer.add(rows, stride));
    const places = [rows, middle, kernel.local('integer', integer.add(middle, stride))];
    const entries = places.map((place) => kernel.local('pair', pair.load(place)));
    const sum = projection(entries);
    [sum, multiply(sum, second), multiply(sum, third)].forEach((change, k) =>
      kernel.store(places[k], 0, subtract(entries[k], change)),
    );
  });

  const halves = [0, 16].map((offset) => kernel.local('pair', pair.load(origin, offset)));
  kernel.stepUntil(columns, stride, columnsEnd, () => {
    const sum = projection([0, 8, 16].map((offset) => pair.loadBoth(columns, offset)));
    halves.forEach((half, k) =>
      kernel.store(columns, 16 * k, subtract(pair.load(columns, 16 * k), multiply(sum, half))),
    );
  });
  return kernel;
}

/**
 * `run(first, end, pivot, factors, columnFactors, sums, lengthBytes, strideBytes)` works on a stretch
 * of each row from `first` to `end`. It takes off the row's factor times the stretch at `pivot`, and
 * then stores the two halves of its dot product with `columnFactors`. It too may go one entry too far.
 */
export function eliminationKernel(): Kernel {
  const kernel = new Kernel(8);
  const [row, end, pivot, factorAt, columnFactors, sumAt, lengthBytes, stride] = kernel.parameters;
  const { add, of } = integer;
  kernel.stepUntil(row, stride, end, () => {
    const factor = kernel.local('pair', pair.loadBoth(factorAt));
    const sum = kernel.local('pair', pair.of(0));
    const offset = kernel.local('integer', of(0));
    kernel.stepUntil(offset, of(16), lengthBytes, () => {
      const at = (start: Expression): Expression => pair.load(add(start, offset));
      const entries = kernel.local(
        'pair',
        pair.subtract(at(row), pair.multiply(factor, at(pivot))),
      );
      kernel.store(add(row, offset), 0, entries);
      kernel.set(sum, pair.add(sum, pair.multiply(entries, at(columnFactors))));
    });
    kernel.store(sumAt, 0, sum);
    kernel.increase(factorAt, of(8));
    kernel.increase(sumAt, of(16));
  });
  return kernel;
}
