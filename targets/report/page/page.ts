import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packageFile, packageVersion } from '../../../runtime/package-files.js';
import type { Section } from './blocks.js';
import { type Content, el, Markup } from './markup.js';

export interface Page {
  kind: string;
  title: string;
  subtitle: Content;
  firstScreen: Content;
  /** One that does not apply is undefined. */
  sections: (Section | undefined)[];
  /** A file in assets/. */
  script?: string;
}

const SIGNERS = ['Prepared by', 'Reviewed by', 'Approved by'];

/** One whole HTML file. Its policy forbids every request, and any script but its own. */
export function renderPage(page: Page): string {
  const sections = page.sections.filter((section) => section !== undefined);
  const script = page.script === undefined ? undefined : asset(page.script);
  const head = el(
    'head',
    {},
    el('meta', { charset: 'utf-8' }),
    el('meta', { 'http-equiv': 'Content-Security-Policy', content: policyFor(script) }),
    el('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    el('title', {}, `${page.title}: ${page.kind.toLowerCase()}`),
    el('link', { rel: 'icon', href: 'data:,' }),
    el('style', {}, asset('report.css')),
  );
  const body = el(
    'body',
    {},
    el(
      'header',
      {},
      el('p', { class: 'kind' }, page.kind),
      el('h1', {}, page.title),
      el('p', { class: 'note' }, page.subtitle),
    ),
    el('main', {}, page.firstScreen, contents(sections), sections.map(sectionOf)),
    footer(),
    script && el('script', { type: 'module' }, script),
  );
  return `<!doctype html>\n${el('html', { lang: 'en' }, head, body).text}\n`;
}

/** A browser hashes a script with plain line ends, whichever the file has. */
function asset(file: string): Markup {
  const text = readFileSync(packageFile(`targets/report/assets/${file}`), 'utf8');
  return new Markup(text.replaceAll('\r\n', '\n'));
}

function policyFor(script: Markup | undefined): string {
  const policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
  if (!script) return policy;
  return `${policy}; script-src 'sha256-${createHash('sha256').update(script.text).digest('base64')}'`;
}

function contents(sections: Section[]): Markup {
  const links = sections.map(({ id, title }) => el('li', {}, el('a', { href: `#${id}` }, title)));
  return el('nav', { 'aria-label': 'Contents' }, el('ol', {}, links));
}

function sectionOf({ id, title, body }: Section, index: number): Markup {
  return el('section', { id }, el('h2', {}, el('span', {}, index + 1), ' ', title), body);
}

function footer(): Markup {
  const lines = SIGNERS.map((role) => el('p', {}, `${role}: name, signature and date`));
  return el(
    'footer',
    {},
    el('div', { class: 'signatures' }, lines),
    el('p', { class: 'note' }, `Written by atec ${packageVersion()}.`),
  );
}
