import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Place } from '../../schemas/problem.js';
import { modelNameOf, warnIfRedefined } from './blocks.js';
import type { Context } from './context.js';
import type { DraftModel } from './draft.js';
import { nominalOf, type Term } from './expression/term.js';
import { type ModelCard, readModelCard, translateModel } from './model-card.js';
import { quote } from './problem-list.js';
import type { Scope } from './scope.js';
import type { Statement } from './text/statements.js';

/** A transistor's size in metres. `widths` are the ways to take its width, the right one first. */
export interface Size {
  length: number;
  widths: number[];
}

/** ngspice takes a size within a nanometre of a bin's edge to be inside it. */
const BIN_SLACK = 1e-9;

/** Works out the models that devices ask for, and no others. */
export class ModelShelf {
  private readonly cards = new Map<Statement, ModelCard>();
  private readonly byScope = new WeakMap<Scope, Map<Statement, DraftModel>>();
  private readonly byValues = new Map<string, DraftModel>();

  constructor(private readonly context: Context) {}

  has(name: string, scope: Scope): boolean {
    return scope.homeOf(name.toLowerCase(), 'models', 'bins') !== undefined;
  }

  get(name: string, scope: Scope, place: Place, size?: Size): DraftModel {
    const key = name.toLowerCase();
    const home = scope.homeOf(key, 'models', 'bins') ?? refuseModel(name, scope, place);
    const statement = home.find('models', key) ?? this.chooseBin(name, home, place, size);
    const known = this.byScope.get(home) ?? new Map<Statement, DraftModel>();
    const model = known.get(statement) ?? this.build(statement, home);
    this.byScope.set(home, known.set(statement, model));
    return model;
  }

  /** Where two bins touch, ngspice 39 takes the first, and HSPICE the one above. */
  private chooseBin(name: string, home: Scope, place: Place, size?: Size): Statement {
    if (!size) fail('no-bin', `model ${name} is binned, so this device needs w and l`, place);
    const within = (statement: Statement, letter: string, value: number): boolean => {
      const [least, most] = [`${letter}min`, `${letter}max`].map((subject) => {
        const text = this.cardOf(statement, home).values.get(subject);
        const setting = { scope: home, statement, owner: home.path, subject };
        return text === undefined ? NaN : nominalOf(this.context.fixed(text, setting));
      });
      return value > least - BIN_SLACK && value < most + BIN_SLACK;
    };
    const listed = home.find('bins', name.toLowerCase())!;
    const bins = listed[0].dialect === 'hspice' ? listed.toReversed() : listed;
    for (const width of size.widths) {
      const bin = bins.find((at) => within(at, 'l', size.length) && within(at, 'w', width));
      if (bin) return bin;
    }
    const message = `no bin of model ${name} covers w=${size.widths[0]} m and l=${size.length} m`;
    return fail('no-bin', message, place, 'Check the units of w and l, and .options scale.');
  }

  private cardOf(statement: Statement, home: Scope, kin: Statement[] = []): ModelCard {
    const known = this.cards.get(statement);
    if (known) return known;
    let card = readModelCard(statement, this.context.problems);
    if (card.kindOf !== undefined) {
      const key = card.kindOf.toLowerCase();
      const baseHome = home.homeOf(key, 'models') ?? refuseModel(key, home, statement.place);
      if (kin.includes(statement) || kin.length > 100) {
        fail('bad-model', 'this model is, through AKO, a kind of itself', statement.place);
      }
      const base = this.cardOf(baseHome.find('models', key)!, baseHome, [...kin, statement]);
      const flags = [...base.flags, ...card.flags.filter((flag) => flag !== base.type)];
      card = { type: base.type, flags, values: new Map([...base.values, ...card.values]) };
    }
    this.cards.set(statement, card);
    return card;
  }

  private build(statement: Statement, home: Scope): DraftModel {
    const { type, flags, values } = this.cardOf(statement, home);
    const name = modelNameOf(statement);
    warnIfRedefined(name, statement, this.context.problems);
    const family = name.replace(/\.\d+$/, '');
    const parameters = new Map<string, Term>();
    const texts: DraftModel['texts'] = {};
    for (const [key, text] of values) {
      const setting = { scope: home, statement, owner: home.path, subject: `${name}:${key}` };
      if (key === 'version' && /^['"]?\d[\w.]*['"]?$/.test(text)) {
        texts[key] = text.replace(/['"]/g, '');
      } else parameters.set(key, this.context.fixed(text, setting));
    }
    const { place } = statement;
    const model = { name: home.qualify(name), family, type, parameters, texts, flags, place };
    translateModel(model, statement.dialect);
    return this.share(model, home);
  }

  /** The instances of a subcircuit share its local model, where it comes out the same. */
  private share(model: DraftModel, home: Scope): DraftModel {
    const { family, type, parameters, place } = model;
    const values = [...parameters.values()];
    const plain = values.every((value) => typeof value === 'number');
    const key = plain ? `${place.file}:${place.line} ${values.join()}` : undefined;
    const twin = key === undefined ? undefined : this.byValues.get(key);
    if (twin) return twin;
    if (key !== undefined) this.byValues.set(key, model);
    this.context.hooks.model?.(family, home.subcircuit, type, parameters);
    return model;
  }
}

export function refuseModel(name: string, scope: Scope, place: Place): never {
  const hint =
    suggestName(name, [...scope.namesOf('models'), ...scope.namesOf('bins')]) ??
    "Add its .model, or .include the file that has it; a simulator's own library is not searched.";
  return fail('unknown-model', `there is no model ${quote(name)}`, place, hint);
}
