// Which rows a table has, and in what order.
/* exported Rows */

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {"name" | "word" | "number" | "bar"} style
 * @property {(row: number) => string} text
 * @property {(row: number) => number | string} [key] What sorts it, if not its text.
 * @property {(row: number) => Filters} [link] The faults that a click on the cell lists.
 *
 * @typedef {(row: number) => number | undefined} Ranking
 *   Gives nothing for a row that is filtered out. Rows of a lower rank come first, whatever the sorting.
 */

class Rows {
  /** @type {Ranking} */
  #ranking = () => 0;

  /**
   * @param {Column[]} columns
   * @param {number} count
   */
  constructor(columns, count) {
    this.columns = columns;
    this.all = Array.from({ length: count }, (_, row) => row);
    /** Those that pass the filter. */
    this.kept = this.all;
  }

  /**
   * @param {number} column
   * @param {1 | -1} sign
   */
  sort(column, sign) {
    const { text, key = (row) => naturalKey(text(row)) } = this.columns[column];
    const keys = this.all.map((_, row) => key(row));
    // Rows with no value come last either way.
    const isEmpty = (/** @type {number} */ row) => Number(keys[row] === "");
    this.all.sort((a, b) => isEmpty(a) - isEmpty(b) || (keys[a] < keys[b] ? -sign : keys[a] > keys[b] ? sign : 0));
    this.filter(this.#ranking);
  }

  /** @param {Ranking} ranking */
  filter(ranking) {
    this.#ranking = ranking;
    /** @type {number[][]} */
    const byRank = [];
    for (const row of this.all) {
      const rank = ranking(row);
      if (rank !== undefined) (byRank[rank] ??= []).push(row);
    }
    this.kept = byRank.flat();
  }

  /** Every row that passes the filter, in the order shown. */
  csv() {
    /** @type {(row: number) => string[]} */
    const fields = (row) => this.columns.map(({ text, key }) => (key ? String(key(row)) : csvField(text(row))));
    const header = this.columns.map(({ title }) => title.toLowerCase());
    return [header, ...this.kept.map(fields)].map((line) => `${line.join(",")}\r\n`).join("");
  }
}
