// Sorts and filters the fault table. Only a page of rows is in the document, so it stays quick.
const PAGE = 200;

const [table, search, status, count, more] = ['table', 'search', 'status', 'count']
  .map((part) => `fault-${part}`)
  .concat('more-faults')
  .map((id) => document.getElementById(id));
const [body] = table.tBodies;
const headers = [...table.tHead.rows[0].cells];
const collator = new Intl.Collator('en', { numeric: true });
const faults = [...body.rows].map((row) => {
  const cells = [...row.cells].map((cell) => cell.textContent);
  const keys = [...row.cells].map((cell, c) => Number(cell.dataset.key ?? (cells[c] || NaN)));
  return { row, cells, keys, text: cells.join('\n').toLowerCase() };
});
let limit = PAGE;

function show(most = limit) {
  const words = search.value.toLowerCase().split(/\s+/);
  const matching = faults.filter(
    ({ cells, text }) =>
      (status.value === '' || cells[1] === status.value) &&
      words.every((word) => text.includes(word)),
  );
  const shown = document.createDocumentFragment();
  body.replaceChildren();
  for (const { row } of matching.slice(0, most)) shown.append(row);
  body.append(shown);
  more.hidden = matching.length <= most;
  count.value = `${matching.length} of ${faults.length} faults${more.hidden ? '' : `, the first ${most} shown`}`;
}

/** A cell without a number comes last, in either direction. */
function sortBy(header, column) {
  const sign = header.ariaSort === 'ascending' ? -1 : 1;
  for (const each of headers) each.ariaSort = null;
  header.ariaSort = sign > 0 ? 'ascending' : 'descending';
  const byText = (a, b) => sign * collator.compare(a.cells[column], b.cells[column]);
  const byKey = ({ keys: { [column]: a } }, { keys: { [column]: b } }) =>
    Number.isNaN(a) - Number.isNaN(b) || sign * (a - b) || 0;
  faults.sort(header.classList.contains('number') ? byKey : byText);
  show();
}

headers.forEach((header, column) => {
  const button = document.createElement('button');
  button.append(...header.childNodes);
  button.addEventListener('click', () => sortBy(header, column));
  header.append(button);
});
for (const filter of [search, status]) filter.addEventListener('input', () => show((limit = PAGE)));
more.addEventListener('click', () => show((limit *= 5)));
addEventListener('beforeprint', () => show(Infinity));
addEventListener('afterprint', () => show());
search.parentElement.hidden = false;
show();
