// Netlists of low-pass filters of any size. Each is driven by `Vin` and ends at the node `out`.

const IDEAL_OPAMP = ['E1 out 0 inp inn 1e6'];
const ONE_POLE_OPAMP = [
  'Rin inp inn 2meg',
  'G1 0 pole inp inn 1m',
  'Rp pole 0 200meg',
  'Cp pole 0 159p',
  'E1 buf 0 pole 0 1',
  'Ro buf out 75',
];

function netlist(title, sections, section, extra = []) {
  const node = (k) => (k === sections ? 'out' : `n${k}`);
  const cards = Array.from({ length: sections }, (_, k) => section(k + 1, node(k), node(k + 1)));
  return [title, 'Vin in 0 DC 0', ...extra, ...cards.flat(), '.end', ''].join('\n');
}

/**
 * Sallen-Key stages, each with a corner of its own from 10 kHz up, and with at least `nodes` nodes
 * in all. The op-amp is `ideal`, with a gain of a million, or has `one-pole` and an output resistance.
 */
export function activeFilter(nodes, opamp = 'ideal') {
  const stages = Math.ceil((nodes - 1) / (opamp === 'ideal' ? 3 : 5));
  const model = opamp === 'ideal' ? IDEAL_OPAMP : ONE_POLE_OPAMP;
  const stage = (k, from, to) => {
    const ohms = Math.round(11_000 / (1 + (k - 1) / stages));
    return [
      `RA${k} ${k === 1 ? 'in' : from} a${k} ${ohms}`,
      `RB${k} a${k} p${k} ${ohms}`,
      `CA${k} a${k} ${to} 2n`,
      `CB${k} p${k} 0 1n`,
      `X${k} p${k} ${to} ${to} opamp`,
    ];
  };
  const subcircuit = ['.subckt opamp inp inn out', ...model, '.ends'];
  return netlist(`${stages} Sallen-Key stages`, stages, stage, subcircuit);
}

/** A ladder between 600 ohm ends, with its corner near 10 kHz. All its states are coupled. */
export function lcLadder(nodes) {
  const section = (k, from, to) => [`L${k} ${from} ${to} 18m`, `C${k} ${to} 0 50n`];
  const ends = ['RS in n0 600', 'C0 n0 0 25n', 'RL out 0 600'];
  return netlist(`An LC ladder of ${nodes} nodes`, nodes - 2, section, ends);
}

export function rcLadder(nodes) {
  const section = (k, from, to) => [`R${k} ${k === 1 ? 'in' : from} ${to} 100`, `C${k} ${to} 0 1n`];
  return netlist(`An RC ladder of ${nodes} nodes`, nodes - 1, section);
}
