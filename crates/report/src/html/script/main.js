// Reads the data that the page carries, and fills in its tables.

/**
 * @typedef {object} Data
 * @property {string} circuit
 * @property {string[][]} kinds Each status with its reason, and with its class if there are alarms.
 * @property {string[]} names Each fault's name.
 * @property {number[]} kindOf Its place in `kinds`.
 * @property {number[]} vectorOf Its first detecting vector, or 0.
 * @property {number[]} moduleOf Its place in `modules`.
 * @property {[string, number, number, number, number, number][]} modules
 *   Name, parent, faults, detected, potential and untestable. The first is the whole circuit, and has no name.
 * @property {string[]} unknown The flip-flops that stayed X.
 */

{
  /** @type {Data} */
  const data = JSON.parse(byId("data").textContent ?? "");
  showModules(data);
  showUnknown(data);
  showFaults(data);

  // A link with a filter opens at its faults. After a reload or Back, the browser restores the place itself.
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const isFiltered = address.get("search") || address.get("show") || address.get("module");
  if (isFiltered && arrival?.type === "navigate") jumpTo("list");
}
