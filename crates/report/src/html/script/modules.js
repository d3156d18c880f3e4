// The table of coverage by module.
/* exported showModules */

/** @param {Data} data */
function showModules({ modules }) {
  const totals = modules.map(([name, , faults, detected, potential, untestable]) => {
    return { name, faults, detected, potential, untestable, undetected: faults - detected - potential };
  });
  /** @type {(title: string, key: (row: number) => number) => Column} */
  const count = (title, key) => ({ title, style: "number", key, text: (row) => thousands(key(row)) });
  /** @type {(title: string, whole: (row: number) => number) => Column} */
  const coverage = (title, whole) => {
    const share = (/** @type {number} */ row) => totals[row].detected / whole(row);
    // A module with nothing to test has no coverage, and must not sort among the badly tested ones.
    const isTestable = (/** @type {number} */ row) => totals[row].untestable < totals[row].faults;
    return {
      title,
      style: "bar",
      key: (row) => (isTestable(row) ? share(row) : ""),
      text: (row) => (isTestable(row) ? percent(share(row)) : "n/a"),
    };
  };
  /** @type {Column[]} */
  const columns = [
    {
      title: "Module",
      style: "name",
      text: (row) => totals[row].name || "(whole circuit)",
      // The whole circuit comes first, and each module just before those inside it.
      key: (row) => naturalKey(` ${totals[row].name.replace(/[./]/g, "\0")}`),
      link: (row) => ({ module: totals[row].name }),
    },
    count("Faults", (row) => totals[row].faults),
    count("Detected", (row) => totals[row].detected),
    count("Potential", (row) => totals[row].potential),
    count("Undetected", (row) => totals[row].undetected),
    count("Untestable", (row) => totals[row].untestable),
    coverage("Coverage", (row) => totals[row].faults),
    coverage("Test cov.", (row) => totals[row].faults - totals[row].untestable),
  ];
  new Table("modules", "Coverage by module", new Rows(columns, totals.length), 12).sort(0);
}
