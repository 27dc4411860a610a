import { isAlias, LineCounter, parseDocument, visit, type Node, type YAMLError } from 'yaml';
import { error, fail, throwIfErrors } from '../../runtime/problems.js';
import type { Place, Problem } from '../../schemas/problem.js';

const MAX_CHARACTERS = 2 ** 21;
const MAX_SYNTAX_ERRORS = 10;
export const QUOTE_A_STAR = 'YAML reads a leading * as an alias. Put quotes around a pattern: "*".';

export interface YamlTree {
  root: Node | null;
  /** What each alias stands for. One without an anchor before it is missing here. */
  aliases: Map<Node, Node>;
  placeAt(offset: number): Place;
}

const WORDING: Partial<Record<YAMLError['code'], [message: string, hint: string]>> = {
  BAD_ALIAS: ['a * or & has no name after it', QUOTE_A_STAR],
  TAB_AS_INDENT: ['a tab indents this line', 'YAML allows only spaces there.'],
  MULTIPLE_DOCS: ['a second YAML document starts here', 'Remove the "---" line.'],
  RESOURCE_EXHAUSTION: ['the YAML is nested too deeply', 'Check the brackets.'],
  BLOCK_AS_IMPLICIT_KEY: [
    'a key follows a value',
    'Check the indentation of the next line, and put quotes around a text that holds ": ".',
  ],
};

/** Parses the text, or throws its syntax errors. */
export function parseYaml(text: string, file: string): YamlTree {
  if (text.length > MAX_CHARACTERS) {
    fail('file-too-large', `the file is larger than ${MAX_CHARACTERS / 2 ** 20} MiB`, { file });
  }
  const lineCounter = new LineCounter();
  // Text copied from a web page or a PDF has no-break spaces, which look like YAML's own.
  const plain = text.replace(/[\u00a0\u202f]/g, ' ');
  const document = parseDocument(plain, { lineCounter, uniqueKeys: false, prettyErrors: false });
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const byLine = new Map<number | undefined, Problem>();
  for (const cause of document.errors) {
    const place = placeAt(cause.pos[0]);
    const [message, hint] = WORDING[cause.code] ?? [`bad YAML: ${cause.message.slice(0, 200)}`];
    if (byLine.size === MAX_SYNTAX_ERRORS) break;
    if (!byLine.has(place.line)) byLine.set(place.line, error('yaml-syntax', message, place, hint));
  }
  throwIfErrors([...byLine.values()]);
  return { root: document.contents, aliases: findAliases(document.contents), placeAt };
}

/** In one pass: the library would search the whole document again for each alias. */
function findAliases(root: Node | null): Map<Node, Node> {
  const anchors = new Map<string, Node>();
  const aliases = new Map<Node, Node>();
  visit(root, {
    Node(_, node) {
      const target = isAlias(node) ? anchors.get(node.source) : undefined;
      if (target) aliases.set(node, target);
      if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return aliases;
}
