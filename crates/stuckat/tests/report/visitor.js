"use strict";

// Runs after the page's own script. It takes the steps that the test left in the element `steps`, as a user would,
// and replaces the document by a JSON list of what the page showed after each.
(async () => {
  /** @type {string[]} */
  const troubles = [];
  addEventListener("error", (event) => troubles.push(event.message));
  addEventListener("securitypolicyviolation", (event) => troubles.push(event.blockedURI));
  /** @type {Blob | undefined} */
  let saved;
  URL.createObjectURL = (blob) => {
    saved = /** @type {Blob} */ (blob);
    return "#saved";
  };
  addEventListener("click", (event) => event.preventDefault());
  HTMLAnchorElement.prototype.click = () => {};

  /** @param {string} selector */
  const find = (selector) => /** @type {HTMLInputElement} */ (document.querySelector(selector));
  /** @param {string} id */
  const cells = (id) =>
    Array.from(document.querySelectorAll(`#${id} tbody tr`), (row) => Array.from(row.children, (cell) => cell.textContent));

  /** @type {[string, string, string][]} */
  const steps = JSON.parse(find("#steps").textContent ?? "");
  const sights = [];
  for (const [event, selector, value] of steps) {
    const target = find(selector);
    if (event === "scroll") target.scrollTop = Number(value) * target.scrollHeight;
    if (event === "input" || event === "change") target.value = value;
    target.dispatchEvent(new MouseEvent(event, { bubbles: true, cancelable: true }));
    const [frame, lastRow] = ["#faults", "#faults table"].map((part) => find(part).getBoundingClientRect());
    sights.push({
      ...Object.fromEntries(["faults", "modules", "unknown", "reasons", "totals"].map((id) => [id, cells(id)])),
      ...Object.fromEntries(["h1", "title", "#count", "#last"].map((part) => [part, find(part).textContent])),
      elements: document.querySelectorAll("*").length,
      foreign: document.querySelectorAll("img, iframe, [onerror], [onload], [src]").length,
      inView: lastRow.top >= frame.top - 1 && lastRow.bottom <= frame.bottom + 1,
      csv: await saved?.text(),
    });
  }
  const requests = performance.getEntriesByType("resource").map((entry) => entry.name);
  const answer = JSON.stringify({ sights, troubles, requests }).replace(/[^ -~]|[<>&]/g, (unit) => {
    return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
  document.body.replaceChildren(Object.assign(document.createElement("output"), { textContent: answer }));
})();
