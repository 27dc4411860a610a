import { fail } from '../../runtime/problems.js';
import type { EngineName } from '../../schemas/coverage.js';
import type { Circuit } from '../circuit/circuit.js';
import type { Engine } from '../engines/engine.js';

/** The engine asked for, if it can do the circuit, or else the fastest that can. */
export async function chooseEngine(circuit: Circuit, asked?: EngineName): Promise<EngineName> {
  if (asked === 'ngspice' || asked === 'embedded') return asked;
  const { whyNotLinear } = await import('../engines/linear/why-not-linear.js');
  const obstacle = whyNotLinear(circuit);
  if (obstacle === undefined) return 'linear';
  if (asked === 'linear') {
    const hint = 'Leave out --engine, or use --engine ngspice or --engine embedded.';
    fail(
      'not-linear',
      `the linear engine cannot simulate this circuit: ${obstacle}`,
      undefined,
      hint,
    );
  }
  const { findNgspice } = await import('../engines/spice/find-ngspice.js');
  return findNgspice() ? 'ngspice' : 'embedded';
}

/** Loads only the one engine's code, and gives a function that makes engines. */
export async function loadEngine(name: EngineName): Promise<() => Engine> {
  switch (name) {
    case 'linear':
      return (await import('../engines/linear/linear-engine.js')).createLinearEngine;
    case 'embedded':
      return (await import('../engines/spice/embedded-engine.js')).createEmbeddedEngine;
    case 'ngspice':
      return (await import('../engines/spice/ngspice-engine.js')).createNgspiceEngine;
  }
}
