import type { DraftModel } from '../draft.js';
import { add, apply, clamp, divide, multiply, nominalOf, subtract } from '../expression/term.js';
import type { Term } from '../expression/term.js';
import { addFormula } from './behavioural.js';
import { voltageAcross } from './formula-source.js';
import type { Line } from './line.js';

const PSPICE_OFF_OHMS = 1e6;

/** S and W. One that snaps stays a switch; one that moves smoothly becomes a formula. */
export function readSwitch(line: Line): void {
  const { scope, statement } = line;
  const kind = line.element.letter as 'S' | 'W';
  const pins = line.pins(kind === 'S' ? 4 : 2);
  const [source] = kind === 'W' ? line.names(1, 'a controlling source') : [];
  const [name] = line.names(1, 'a model');
  const model = line.model(name, kind === 'S' ? ['sw', 'vswitch'] : ['csw', 'iswitch']);
  const flags = line.cursor.names().map((word) => word.toLowerCase());
  for (const text of flags) if (text !== 'on' && text !== 'off') line.refuseWord({ text });
  const parameters = line.parameters(line.cursor.fields());
  if (['vser', 'lser', 'ilimit'].some((extra) => model.parameters.get(extra))) {
    const hint = 'Put a source, an inductor or a limiter in series with a plain switch.';
    line.refuse('unsupported', "has LTspice's Vser, Lser or Ilimit in its model", hint);
  }
  const levels = smoothLevels(line, model, kind === 'S' ? 'v' : 'i');
  if (levels) {
    const control = source
      ? scope.currentThrough(source, statement.place)
      : voltageAcross(pins.slice(2));
    const current = divide(voltageAcross(pins), resistance(model, control, levels));
    return addFormula(line, pins.slice(0, 2), 'current', current, parameters);
  }
  if (parameters.has('m')) {
    line.refuse('unsupported', 'is a switch with a multiplier', 'Divide its ron and roff instead.');
  }
  if (model.type.endsWith('switch')) {
    const all = new Map<string, Term>([['roff', PSPICE_OFF_OHMS], ...model.parameters]);
    model.slimmed ??= { ...model, type: kind === 'S' ? 'sw' : 'csw', parameters: all };
  }
  const controls = source ? [line.control(source)] : undefined;
  line.add(kind, pins, { model: model.slimmed ?? model, flags, controls });
}

/** The control's levels for fully off and fully on, if the switch has no hysteresis to snap by. */
function smoothLevels(line: Line, model: DraftModel, unit: 'v' | 'i'): [Term, Term] | undefined {
  const [off, on, threshold, hysteresis] = ['off', 'on', 't', 'h'].map((suffix) =>
    model.parameters.get(unit + suffix),
  );
  if (model.type.endsWith('switch') && threshold === undefined && hysteresis === undefined) {
    const levels: [Term, Term] = [off ?? 0, on ?? (unit === 'v' ? 1 : 1e-3)];
    if (nominalOf(levels[0]) !== nominalOf(levels[1])) return levels;
    line.refuse('bad-model', 'has a model that turns on and off at the same level');
  }
  if (line.statement.dialect !== 'ltspice' || !(nominalOf(hysteresis ?? 0) < 0)) return undefined;
  line.warn('smooth-switch', "moves between its ends by PSpice's curve, not by LTspice's");
  return [add(threshold ?? 0, hysteresis!), subtract(threshold ?? 0, hysteresis!)];
}

/** PSpice's curve: the logarithm of the resistance is a cubic of the control. */
function resistance(model: DraftModel, control: Term, [off, on]: [Term, Term]): Term {
  const offOhms =
    model.parameters.get('roff') ?? (model.type.endsWith('switch') ? PSPICE_OFF_OHMS : 1e12);
  const ratio = apply('ln', divide(model.parameters.get('ron') ?? 1, offOhms));
  const x = clamp(divide(subtract(control, off), subtract(on, off)), 0, 1);
  const eased = multiply(multiply(x, x), subtract(3, multiply(2, x)));
  return multiply(offOhms, apply('exp', multiply(ratio, eased)));
}
