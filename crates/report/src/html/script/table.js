// A table that holds only the rows in view, so that it can have millions.
//
// The scroller holds a tall, empty track. The window sticks to the scroller's top, and shows the rows from the one that
// the scroll position stands for. Rows differ in height, since long names wrap, so they are measured once drawn.
/* exported Table */

/** The height of a row of one line, as in the style sheet. Scrolling this far moves on by one row. */
const ROW_HEIGHT = 30;
/** Browsers cut off an element that is much taller. */
const MOST_PIXELS = 8e6;
/** Paper gets this many times the rows of the screen. */
const SCREENS_PRINTED = 25;

class Table {
  /** The place, among the rows that are kept, of the first in view. */
  #first = 0;
  /** What `#first` is when the last row has come into view. */
  #lastFirst = 0;
  /** How many rows are in view from top to bottom. */
  #whole = 0;
  /** The row whose link last had the keyboard. It is remembered while it is out of view. */
  #current = -1;
  #isPrinting = false;

  /**
   * @param {string} id The empty element that becomes the scroller.
   * @param {string} label
   * @param {Rows} rows
   * @param {number} mostShown
   */
  constructor(id, label, rows, mostShown) {
    this.rows = rows;
    this.mostShown = mostShown;
    this.scroller = Object.assign(byId(id), { className: "scroller", tabIndex: 0 });
    this.scroller.setAttribute("role", "group");
    this.scroller.setAttribute("aria-label", label);
    this.track = this.scroller.appendChild(document.createElement("div"));
    this.window = this.track.appendChild(Object.assign(document.createElement("div"), { className: "window" }));
    this.table = this.window.appendChild(document.createElement("table"));
    this.table.setAttribute("aria-label", label);
    const head = this.table.createTHead().insertRow();
    this.heads = rows.columns.map(({ title, style }, column) => {
      const cell = head.appendChild(document.createElement("th"));
      cell.className = style === "number" || style === "bar" ? "number" : "";
      cell.dataset.title = title;
      const onclick = () => this.sort(column);
      cell.append(Object.assign(document.createElement("button"), { type: "button", textContent: title, onclick }));
      return cell;
    });
    this.body = this.table.createTBody();
    this.printNote = this.table.createCaption();
    this.#listen();
    this.#fit(0);
  }

  /**
   * Sorts by a column: upwards, or downwards if it is sorted upwards already.
   * @param {number} column
   */
  sort(column) {
    const sign = this.heads[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    this.heads.forEach((head) => head.removeAttribute("aria-sort"));
    this.heads[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    this.rows.sort(column, sign);
    this.#fit(0);
  }

  /** @param {Ranking} ranking */
  filter(ranking) {
    this.rows.filter(ranking);
    this.#fit(0);
  }

  #listen() {
    this.scroller.onscroll = () => {
      const share = Math.max(this.scroller.scrollTop, 0) / Math.max(this.#scrollRange(), 1);
      const first = Math.round(Math.min(share, 1) * this.#lastFirst);
      if (first !== this.#first && !this.#isPrinting) this.#show(first);
    };
    if (this.rows.columns.some((column) => column.link)) this.scroller.onkeydown = (event) => this.#moveFocus(event);
    addEventListener("resize", () => this.#fit(this.#first));
    const setPrinting = (/** @type {boolean} */ isPrinting) => {
      this.#isPrinting = isPrinting;
      this.#fit(this.#first);
    };
    addEventListener("beforeprint", () => setPrinting(true));
    addEventListener("afterprint", () => setPrinting(false));
    matchMedia("print").addEventListener("change", (media) => setPrinting(media.matches));
  }

  #scrollRange() {
    return Math.min(this.#lastFirst * ROW_HEIGHT, MOST_PIXELS);
  }

  /**
   * Sizes the scroller for its rows and its width, and scrolls to a row.
   * @param {number} first
   */
  #fit(first) {
    const { all, kept } = this.rows;
    this.table.setAttribute("aria-rowcount", String(kept.length + 1));
    if (this.#isPrinting) {
      const printed = SCREENS_PRINTED * this.mostShown;
      this.#draw(kept, 0, printed);
      const note = `The first ${printed} of ${thousands(kept.length)} rows.`;
      this.printNote.textContent = kept.length > printed ? note : "";
      return;
    }
    this.printNote.textContent = "";
    // The height does not follow the filter, or the page would jump with each key that is typed.
    this.#draw(all, 0, this.mostShown);
    const height = Math.min(this.table.offsetHeight, (this.mostShown + 1) * ROW_HEIGHT);
    this.scroller.style.height = this.window.style.height = `${height}px`;

    this.#draw(kept, Math.max(kept.length - this.mostShown, 0), this.mostShown);
    const room = height - (this.table.tHead?.offsetHeight ?? 0);
    const end = this.body.getBoundingClientRect().bottom;
    const lastRows = Array.from(this.body.rows).filter((line) => end - line.getBoundingClientRect().top <= room + 1);
    this.#lastFirst = Math.max(kept.length - Math.max(lastRows.length, 1), 0);
    this.track.style.height = `${height + this.#scrollRange()}px`;
    this.#scrollTo(first);
  }

  /** @param {number} first */
  #scrollTo(first) {
    this.#show(Math.min(first, this.#lastFirst));
    this.scroller.scrollTop = (this.#scrollRange() * this.#first) / Math.max(this.#lastFirst, 1);
  }

  /** @param {number} first */
  #show(first) {
    this.#first = first;
    this.#draw(this.rows.kept, first, this.mostShown);
    const bottom = this.window.getBoundingClientRect().bottom + 1;
    const whole = Array.from(this.body.rows).filter((line) => line.getBoundingClientRect().bottom <= bottom);
    this.#whole = Math.max(whole.length, 1);
    // The links are one stop for Tab, and the arrow keys move among them.
    const links = this.body.querySelectorAll("a");
    const current = this.rows.kept.slice(first, first + this.#whole).indexOf(this.#current);
    const stop = links[Math.max(current, 0)];
    if (stop) stop.tabIndex = 0;
    if (current >= 0 && document.activeElement === this.scroller) stop.focus({ preventScroll: true });
  }

  /**
   * @param {number[]} rows
   * @param {number} first
   * @param {number} count
   */
  #draw(rows, first, count) {
    // The scroller holds the keyboard for a link that is about to go.
    if (this.body.contains(document.activeElement)) this.scroller.focus({ preventScroll: true });
    this.body.replaceChildren();
    rows.slice(first, first + count).forEach((row, offset) => {
      const line = this.body.insertRow();
      line.setAttribute("aria-rowindex", String(first + offset + 2));
      for (const { style, text, link } of this.rows.columns) {
        const cell = Object.assign(line.insertCell(), { className: style });
        const content = cell.appendChild(link ? this.#link(row, link(row)) : document.createElement("span"));
        content.textContent = text(row);
        if (style === "name") cell.title = text(row);
        if (style === "bar") cell.style.setProperty("--share", text(row));
      }
    });
  }

  /**
   * @param {number} row
   * @param {Filters} filters
   */
  #link(row, filters) {
    const link = Object.assign(document.createElement("a"), { tabIndex: -1 });
    link.addEventListener("focus", () => (this.#current = row));
    address.bindLink(link, filters, () => this.#focus(this.rows.kept.indexOf(row)));
    return link;
  }

  /** @param {KeyboardEvent} event */
  #moveFocus(event) {
    const page = this.#whole;
    /** @type {Record<string, number | undefined>} */
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity };
    const step = steps[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    const { kept } = this.rows;
    const from = this.#current < 0 ? this.#first - 1 : kept.indexOf(this.#current);
    this.#focus(Math.min(Math.max(from + step, 0), kept.length - 1));
    this.scroller.scrollIntoView({ block: "nearest" });
  }

  /**
   * Brings a row into view, and gives its link the keyboard.
   * @param {number} place
   */
  #focus(place) {
    this.scroller.focus({ preventScroll: true });
    this.#current = this.rows.kept[place];
    this.#scrollTo(Math.min(Math.max(this.#first, place + 1 - this.mostShown), place));
    while (place >= this.#first + this.#whole && this.#first < this.#lastFirst) this.#scrollTo(this.#first + 1);
  }
}
