// The filters live in the address, so that Back, Forward, a reload and a bookmark all show what their controls say.
/* exported address, byId, jumpTo */

/**
 * @typedef {"search" | "show" | "module" | "flip-flop"} FilterName
 * @typedef {Partial<Record<FilterName, string>>} Filters An empty value turns a filter off.
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Takes both the view and the keyboard to a heading.
 * @param {string} id
 */
function jumpTo(id) {
  byId(id).scrollIntoView();
  byId(id).focus({ preventScroll: true });
}

class Address {
  #filters = new URLSearchParams(location.hash.slice(1));
  /** @type {(() => void)[]} */
  #watchers = [];
  /** @type {FilterName | undefined} The box whose typing made the newest entry in the history. */
  #typedIn;
  /** @type {{ from: string, refocus: () => void } | undefined} */
  #lastLink;

  constructor() {
    addEventListener("popstate", () => {
      this.#filters = new URLSearchParams(location.hash.slice(1));
      this.#typedIn = undefined;
      this.#watchers.forEach((watcher) => watcher());
      if (this.#lastLink?.from === location.hash) this.#lastLink.refocus();
    });
  }

  /** @param {FilterName} name */
  get(name) {
    return this.#filters.get(name) ?? "";
  }

  /**
   * Calls `show` now, and whenever one of the filters has changed.
   * @param {FilterName[]} names
   * @param {() => void} show
   */
  watch(names, show) {
    let shown = "";
    const watcher = () => {
      const wanted = JSON.stringify(names.map((name) => this.get(name)));
      if (wanted !== shown) show();
      shown = wanted;
    };
    this.#watchers.push(watcher);
    watcher();
  }

  /**
   * @param {Filters} changes
   * @param {FilterName} [typedIn] A run of keys in one box is one step for Back.
   */
  change(changes, typedIn) {
    const before = String(this.#filters);
    for (const [name, value] of Object.entries(changes)) {
      if (value) this.#filters.set(name, value);
      else this.#filters.delete(name);
    }
    if (String(this.#filters) === before) return;
    try {
      history[typedIn && typedIn === this.#typedIn ? "replaceState" : "pushState"](null, "", `#${this.#filters}`);
    } catch {
      // A sandboxed frame may not touch the history. The filters still work there.
    }
    this.#typedIn = typedIn;
    this.#watchers.forEach((watcher) => watcher());
  }

  /**
   * Ties a search box to a filter.
   * @param {string} id
   * @param {FilterName} name
   */
  bindSearch(id, name) {
    const box = /** @type {HTMLInputElement} */ (byId(id));
    box.oninput = () => this.change({ [name]: box.value }, name);
    this.watch([name], () => {
      if (box.value !== this.get(name)) box.value = this.get(name);
    });
  }

  /**
   * Makes a link list the faults that pass these filters and no others, so that it shows as many as stand beside it.
   * @param {HTMLAnchorElement} link
   * @param {Filters} filters
   * @param {() => void} refocus Gives the link the keyboard again, after Back.
   */
  bindLink(link, filters, refocus) {
    link.href = `#${new URLSearchParams(filters)}`;
    link.onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.#lastLink = { from: location.hash, refocus };
      this.change({ search: "", show: "", module: "", ...filters });
      jumpTo("list");
    };
  }
}

const address = new Address();
