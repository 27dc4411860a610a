import { integer, Kernel, pair } from '../simd/assembler.js';
import { COMPLEX_BYTES, ComplexMath } from '../simd/complex.js';
import { SLOT_BYTES } from './tape-kernel.js';

/** An entry is a slot's address, and a flag that is raised where it holds what is no finite number. */
export const ENTRY_INTEGERS = 2;

/**
 * `run(first, end, to, stride)` copies the slots that the entries between two addresses name, each
 * `stride` bytes after the last, with each number's real part before its imaginary part.
 */
export function gatherKernel(): Kernel {
  const kernel = new Kernel(4);
  const math = new ComplexMath(kernel);
  const [entry, end, to, stride] = kernel.parameters;
  const zero = kernel.local('pair', pair.of(0));
  kernel.stepUntil(entry, integer.of(4 * ENTRY_INTEGERS), end, () => {
    const slot = kernel.local('integer', integer.load(entry));
    const sum = kernel.local('pair', zero);
    for (let offset = 0; offset < SLOT_BYTES; offset += COMPLEX_BYTES) {
      const { re, im: signed } = math.load(slot, offset);
      // Adding 0 turns -0, which a phase would show, into 0.
      const im = kernel.local('pair', pair.add(signed, zero));
      kernel.store(to, offset, pair.firsts(re, im));
      kernel.store(to, offset + COMPLEX_BYTES / 2, pair.seconds(re, im));
      kernel.set(sum, pair.add(sum, pair.add(re, im)));
    }
    kernel.when(pair.hasBits(pair.subtract(sum, sum)), () =>
      kernel.storeInteger(entry, 4, integer.of(1)),
    );
    kernel.increase(to, stride);
  });
  return kernel;
}
