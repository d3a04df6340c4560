// Search and sorting for the archive's page, which embeds this file as it is.

// Laying out thousands of rows on every key stroke would lag, so they are shown this many at a time.
const PAGE_ROWS = 200;

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} Type
 */
function find(selector, Type) {
  const element = document.querySelector(selector);
  if (element instanceof Type) return element;
  throw new Error(`The page has no ${selector}.`);
}

const search = find("input", HTMLInputElement);
const tally = find("output", HTMLOutputElement);
const more = find("#more", HTMLButtonElement);
const body = find("tbody", HTMLTableSectionElement);
const headings = [...find("thead tr", HTMLTableRowElement).cells];
const collator = new Intl.Collator("en", { numeric: true });

const problems = [...body.rows].map((row) => {
  const [name, kind] = row.cells;
  return { row, words: `${name.textContent} ${kind.textContent}`.toLowerCase() };
});
let sorted = problems;
let limit = PAGE_ROWS;

function show() {
  const terms = search.value.toLowerCase().split(/\s+/);
  const matches = sorted.filter(({ words }) => terms.every((term) => words.includes(term)));
  body.replaceChildren(...matches.slice(0, limit).map(({ row }) => row));
  const [found, all, rest] = [matches, problems, matches.slice(limit)].map(({ length }) => length.toLocaleString("en"));
  tally.value = `${found} of ${all}`;
  more.hidden = matches.length <= limit;
  more.textContent = `Show the other ${rest}`;
}

function showFromTop() {
  limit = PAGE_ROWS;
  show();
}

function showAll() {
  const shown = limit;
  limit = Infinity;
  show();
  // The button is gone now, so the keyboard carries on from the first new row.
  body.rows[shown].querySelector("a")?.focus();
}

/**
 * Numbers start with the largest and words with A; a second press turns the order round. Unknown values come last.
 * @param {HTMLTableCellElement} heading
 */
function sortBy(heading) {
  const numeric = "numeric" in heading.dataset;
  const current = heading.getAttribute("aria-sort");
  const descending = current === null ? numeric : current === "ascending";
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const keyed = problems.map((problem) => {
    const cell = problem.row.cells[heading.cellIndex];
    return { problem, key: (numeric ? cell.dataset.value : cell.textContent) ?? "" };
  });
  /** @type {(a: string, b: string) => number} */
  const compare = numeric ? (a, b) => Number(a) - Number(b) : collator.compare;
  keyed.sort((a, b) => Number(a.key === "") - Number(b.key === "") || compare(a.key, b.key) * (descending ? -1 : 1));
  sorted = keyed.map(({ problem }) => problem);
  showFromTop();
}

search.addEventListener("input", showFromTop);
more.addEventListener("click", showAll);
for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
find("[role=search]", HTMLElement).hidden = false;
document.body.classList.add("ready");
show();
