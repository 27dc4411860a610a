import { fail } from '../../runtime/problems.js';
import type { DraftModel } from './draft.js';
import type { Dialect } from './netlist.js';
import { type ProblemList, quote } from './problem-list.js';
import { Cursor } from './text/cursor.js';
import type { Statement } from './text/statements.js';

/** A `.model` line, split but not worked out. */
export interface ModelCard {
  type: string;
  /** The model that PSpice's `AKO:` starts from. */
  kindOf?: string;
  flags: string[];
  values: Map<string, string>;
}

/** LTspice's notes for its part picker. */
const RATINGS = /^(mfg|type|pn|iave|vpk|ipk|diss|vceo|icrating)$/;
const VDMOS_RATINGS = /^(vds|ron|qg)$/;
const PSPICE_TOLERANCE = /\b(dev|lot)(\/\w+){0,2}(\s*=\s*|\s+)[\d.]+(e-?\d+)?%?(?=[\s),]|$)/gi;
export const PLAIN_NAME = /^[a-z_][a-z\d_]*$/;

export function readModelCard(statement: Statement, problems: ProblemList): ModelCard {
  const { place } = statement;
  const text = statement.text.replace(PSPICE_TOLERANCE, '');
  if (text !== statement.text) {
    const hint = 'Give them under tolerances in the spec.';
    problems.warn('ignored-tolerance', 'DEV and LOT tolerances are not read', place, hint);
  }
  const cursor = new Cursor({ ...statement, text });
  cursor.take(/[^\s(]+/y);
  const kindOf = cursor.take(/ako\s*:\s*([^\s(]+)/iy)?.[1];
  const card: ModelCard = { type: '', kindOf, flags: [], values: new Map() };
  const fields = cursor.fields();
  for (let i = 0; i < fields.length; i++) {
    const word = fields[i].name ?? fields[i].text.toLowerCase();
    const next = fields.at(i + 1);
    if (word === '+') continue;
    if (fields[i].name === undefined && card.type !== '' && /^[-+.\d]/.test(word)) {
      problems.warn('stray-value', `${quote(word)} follows no name, and is left out`, place);
      continue;
    }
    if (!PLAIN_NAME.test(word)) {
      fail('bad-model', `expected name=value at ${quote(word)} in this model`, place);
    }
    if (fields[i].name !== undefined) card.values.set(word, fields[i].text);
    else if (card.type === '' && kindOf === undefined) card.type = word;
    // SPICE lets the = be left out.
    else if (next && !next.name && /^[-+]?[\d.{']/.test(next.text)) {
      card.values.set(word, fields[++i].text);
    } else card.flags.push(word);
  }
  if (card.type === '' && kindOf === undefined) fail('bad-model', 'this model has no type', place);
  for (const name of card.values.keys()) {
    const isRating =
      RATINGS.test(name) && !(name === 'type' && /^[-+\d]/.test(card.values.get(name)!));
    if (isRating || (card.type === 'vdmos' && VDMOS_RATINGS.test(name))) card.values.delete(name);
  }
  return card;
}

const RENAMED = { t_measured: 'tnom', nk: 'nkf' };
const BSIM3_LEVELS: unknown[] = [8, 49];

/** Into what ngspice takes in no compatibility mode. */
export function translateModel(model: DraftModel, dialect: Dialect): void {
  const { parameters } = model;
  for (const [theirs, ours] of Object.entries(RENAMED)) {
    const value = parameters.get(theirs);
    if (value !== undefined) parameters.set(ours, value).delete(theirs);
  }
  model.flags = model.flags?.filter((flag) => flag !== 'noiseless');
  if (model.type === 'lpnp') {
    model.type = 'pnp';
    parameters.set('subs', -1);
  }
  if (!/^[np]mos$/.test(model.type)) return;
  // BSIM3 is level 7 in PSpice and also level 53 in HSPICE.
  const level = parameters.get('level');
  if (level === 53 || (level === 7 && dialect !== 'hspice')) parameters.set('level', 49);
  if (!BSIM3_LEVELS.includes(parameters.get('level'))) return;
  for (const name of ['cbd', 'cbs']) if (parameters.get(name) === 0) parameters.delete(name);
}
