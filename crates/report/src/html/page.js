"use strict";

/**
 * @typedef {object} Data
 * @property {string} circuit
 * @property {[string, string][]} kinds Each status with its reason.
 * @property {string[]} names Each fault's name.
 * @property {number[]} kindOf Its place in `kinds`.
 * @property {number[]} vectorOf Its first detecting vector, or 0.
 * @property {number[]} moduleOf Its place in `modules`.
 * @property {[string, number, number, number, number, number][]} modules
 *   Name, parent, faults, detected, potential and untestable. The first is the whole circuit.
 * @property {string[]} unknown The flip-flops that stayed X.
 *
 * @typedef {object} Column
 * @property {string} title
 * @property {"name" | "word" | "number" | "bar"} style
 * @property {(row: number) => string} text
 * @property {(row: number) => number | string} [key] What sorts it, if not its text.
 * @property {(row: number) => void} [choose] What a click on a cell does.
 */

/** As in the style sheet. */
const ROW_HEIGHT = 30;
/** Browsers cut off an element that is much taller. */
const MOST_PIXELS = 8e6;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} count */
const thousands = (count) => count.toLocaleString("en-US");

/**
 * Shows 100.00% only when nothing is missing.
 * @param {number} share
 */
const percent = (share) => `${(share < 1 ? Math.min(100 * share, 99.99) : 100).toFixed(2)}%`;

/**
 * A key that puts G9 before G10.
 * @param {string} text
 */
const naturalKey = (text) => text.toLowerCase().replace(/\d+/g, (digits) => String.fromCharCode(digits.length) + digits);

/**
 * A quoted field, which a spreadsheet will not take for a formula.
 * @param {string} text
 */
const csvField = (text) => `"${/^\s*[=+\-@]|^[\t\r]/.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;

/**
 * @param {string} text
 * @param {() => void} action
 */
function button(text, action) {
  return Object.assign(document.createElement("button"), { type: "button", textContent: text, onclick: action });
}

/** A table that holds only the rows in view. */
class Table {
  /**
   * @param {HTMLElement} place
   * @param {string} label
   * @param {Column[]} columns
   * @param {number} count The number of rows.
   * @param {number} mostShown
   */
  constructor(place, label, columns, count, mostShown) {
    this.place = place;
    this.columns = columns;
    this.mostShown = mostShown;
    this.sorted = Uint32Array.from({ length: count }, (_, row) => row);
    this.rows = this.sorted;
    /** @type {(row: number) => boolean} */
    this.keeps = () => true;
    /** The first row in view, or -1 if they must be drawn again. */
    this.first = -1;
    this.table = document.createElement("table");
    this.table.setAttribute("aria-label", label);
    const head = this.table.createTHead().insertRow();
    this.heads = columns.map((column, index) => {
      const cell = head.appendChild(document.createElement("th"));
      cell.className = column.style === "number" || column.style === "bar" ? "number" : "";
      cell.append(button(column.title, () => this.sort(index)));
      return cell;
    });
    this.body = this.table.createTBody();
    this.track = place.appendChild(document.createElement("div"));
    this.track.append(this.table);
    Object.assign(place, { className: "scroller", tabIndex: 0, onscroll: () => this.draw() });
    place.setAttribute("role", "group");
    place.setAttribute("aria-label", label);
    this.filter(this.keeps);
  }

  /**
   * Sorts by a column: upwards, or downwards if it is sorted upwards already.
   * @param {number} index
   */
  sort(index) {
    const { text, key = (row) => naturalKey(text(row)) } = this.columns[index];
    const sign = this.heads[index].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    this.heads.forEach((head) => head.removeAttribute("aria-sort"));
    this.heads[index].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keys = Array.from(this.sorted, (_, row) => key(row));
    // Rows with no value come last either way.
    const rank = (/** @type {number} */ row) => Number(keys[row] === "");
    this.sorted.sort((a, b) => rank(a) - rank(b) || (keys[a] < keys[b] ? -sign : keys[a] > keys[b] ? sign : 0));
    this.filter(this.keeps);
  }

  /** @param {(row: number) => boolean} keeps */
  filter(keeps) {
    this.keeps = keeps;
    this.rows = this.sorted.filter(keeps);
    this.table.setAttribute("aria-rowcount", String(this.rows.length + 1));
    this.track.style.height = `${Math.min((this.rows.length + 1) * ROW_HEIGHT, MOST_PIXELS)}px`;
    this.place.style.height = `${(Math.min(this.sorted.length, this.mostShown) + 1) * ROW_HEIGHT}px`;
    // A scroll bar at the bottom must not hide the last row.
    const hidden = this.place.offsetHeight - this.place.clientHeight - 2;
    this.place.style.height = `${parseFloat(this.place.style.height) + Math.max(hidden, 0)}px`;
    this.place.scrollTop = 0;
    this.first = -1;
    this.draw();
  }

  draw() {
    const { scrollTop, scrollHeight, clientHeight } = this.place;
    const share = Math.min(Math.max(scrollTop, 0) / Math.max(scrollHeight - clientHeight - 1, 1), 1);
    const first = Math.round(share * Math.max(this.rows.length - this.mostShown, 0));
    if (first === this.first) return;
    this.first = first;
    this.body.replaceChildren();
    this.rows.subarray(first, first + this.mostShown).forEach((row, offset) => {
      const line = this.body.insertRow();
      line.setAttribute("aria-rowindex", String(first + offset + 2));
      for (const { style, text, choose } of this.columns) {
        const cell = Object.assign(line.insertCell(), { className: style });
        cell.append(choose ? Object.assign(button(text(row), () => choose(row)), { className: "link" }) : text(row));
        if (style === "name") cell.title = text(row);
        if (style === "bar") cell.style.setProperty("--share", text(row));
      }
    });
  }

  /** Every row that passes the filter, in the order shown. */
  csv() {
    /** @type {(row: number) => string[]} */
    const fields = (row) => this.columns.map(({ text, key }) => (key ? String(key(row)) : csvField(text(row))));
    const header = this.columns.map(({ title }) => title.toLowerCase());
    return [header, ...Array.from(this.rows, fields)].map((line) => `${line.join(",")}\r\n`).join("");
  }
}

/**
 * Builds the table of faults and its controls. Gives the function that limits it to a module.
 * @param {Data} data
 */
function showFaults({ circuit, kinds, names, kindOf, vectorOf, moduleOf, modules }) {
  /** @type {Column[]} */
  const columns = [
    { title: "Fault", style: "name", text: (row) => names[row] },
    { title: "Status", style: "word", text: (row) => kinds[kindOf[row]][0] },
    {
      title: "Vector",
      style: "number",
      text: (row) => (vectorOf[row] ? thousands(vectorOf[row]) : ""),
      key: (row) => vectorOf[row] || "",
    },
    { title: "Reason", style: "word", text: (row) => kinds[kindOf[row]][1] },
  ];
  if (modules.length > 1) columns.push({ title: "Module", style: "name", text: (row) => modules[moduleOf[row]][0] });
  const table = new Table(byId("faults"), "Faults", columns, names.length, 20);
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  const show = /** @type {HTMLSelectElement} */ (byId("show"));
  const lowerNames = names.map((name) => name.toLowerCase());
  let chosenModule = 0;

  function update() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const isShown = kinds.map((kind) => show.value === "" || kind.includes(show.value));
    const isInside = modules.map(() => false);
    modules.forEach(([, parent], index) => (isInside[index] = index === chosenModule || isInside[parent]));
    table.filter(
      (row) => isShown[kindOf[row]] && isInside[moduleOf[row]] && words.every((word) => lowerNames[row].includes(word)),
    );
    byId("count").textContent = `${thousands(table.rows.length)} of ${thousands(names.length)} faults`;
    byId("all-modules").hidden = chosenModule === 0;
    byId("all-modules").textContent = `In ${modules[chosenModule][0]}: show all modules`;
  }

  /** @param {number} module */
  function chooseModule(module) {
    chosenModule = module;
    update();
    byId("list").scrollIntoView();
  }

  for (const word of new Set(kinds.flat())) if (word) show.add(new Option(word));
  search.oninput = show.onchange = update;
  byId("all-modules").onclick = () => chooseModule(0);
  for (const link of document.querySelectorAll("[data-show]")) {
    link.addEventListener("click", () => {
      show.value = link.getAttribute("data-show") ?? "";
      update();
    });
  }
  byId("export").onclick = () => {
    // The mark at the start tells a spreadsheet that this is UTF-8.
    const href = URL.createObjectURL(new Blob(["\uFEFF", table.csv()], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: `${circuit}-faults.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  update();
  return chooseModule;
}

/**
 * @param {Data} data
 * @param {(module: number) => void} choose
 */
function showModules({ modules }, choose) {
  const rows = modules.map(([name, , faults, detected, potential, untestable]) => {
    return { name, faults, detected, potential, untestable, undetected: faults - detected - potential };
  });
  /** @type {(title: string, key: (row: number) => number) => Column} */
  const count = (title, key) => ({ title, style: "number", key, text: (row) => thousands(key(row)) });
  /** @type {(title: string, whole: (row: number) => number) => Column} */
  const share = (title, whole) => {
    const key = (/** @type {number} */ row) => rows[row].detected / Math.max(whole(row), 1);
    return { title, style: "bar", key, text: (row) => percent(key(row)) };
  };
  /** @type {Column[]} */
  const columns = [
    {
      title: "Module",
      style: "name",
      text: (row) => rows[row].name || "(whole circuit)",
      // The whole circuit comes first, and each module just before those inside it.
      key: (row) => naturalKey(` ${rows[row].name.replace(/[./]/g, "\0")}`),
      choose,
    },
    count("Faults", (row) => rows[row].faults),
    count("Detected", (row) => rows[row].detected),
    count("Undetected", (row) => rows[row].undetected),
    count("Untestable", (row) => rows[row].untestable),
    share("Coverage", (row) => rows[row].faults),
    share("Test cov.", (row) => rows[row].faults - rows[row].untestable),
  ];
  new Table(byId("modules"), "Coverage by module", columns, rows.length, 12).sort(0);
}

/** @param {Data} data */
function showUnknown({ unknown }) {
  if (unknown.length === 0) return;
  /** @type {Column} */
  const column = { title: "Flip-flop", style: "name", text: (row) => unknown[row] };
  new Table(byId("unknown"), "Flip-flops that stayed X", [column], unknown.length, 8);
}

{
  /** @type {Data} */
  const data = JSON.parse(byId("data").textContent ?? "");
  showModules(data, showFaults(data));
  showUnknown(data);
}
