// What a user sees of the page. The browser gives the value of this one expression to the test.
(() => {
  /** @param {string} selector */
  const all = (selector) => /** @type {HTMLInputElement[]} */ (Array.from(document.querySelectorAll(selector)));

  /**
   * Whether the element lies inside every box that clips it, and inside the page's width.
   * @param {Element} element
   */
  function isWhole(element) {
    const box = element.getBoundingClientRect();
    for (let outer = element.parentElement; outer; outer = outer.parentElement) {
      const { top, bottom, left, right } = outer.getBoundingClientRect();
      const isInside = box.top >= top - 1 && box.bottom <= bottom + 1 && box.left >= left - 1 && box.right <= right + 1;
      if (!isInside && getComputedStyle(outer).overflow !== "visible") return false;
    }
    return box.width > 0 && box.left >= 0 && box.right <= document.documentElement.clientWidth;
  }

  /**
   * A cell's text, or null if some of it is hidden or spills out.
   * @param {Element} cell
   */
  function readable(cell) {
    const parts = [cell, ...cell.children];
    const isTooWide = parts.some((part) => part.scrollWidth > part.clientWidth + 1);
    const isTooTall = parts.some((part) => part.scrollHeight > part.clientHeight + 1);
    return !isTooWide && !isTooTall && isWhole(cell) ? cell.textContent : null;
  }

  /** @param {string} rows */
  const cells = (rows) => all(rows).filter(isWhole).map((row) => Array.from(row.children, readable));

  /** @param {Element} element */
  function isOnScreen(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return top >= -1 && bottom <= innerHeight + 1 && isWhole(element);
  }

  const tables = ["faults", "modules", "unknown", "reasons", "totals"];
  const texts = ["h1", "title", ".figures", "#count", "#unknown-count", "#last", "#warning", "#clock", "#stopped"];
  const focus = document.activeElement ?? document.body;
  return {
    ...Object.fromEntries(tables.map((id) => [id, cells(`#${id} tbody tr`)])),
    ...Object.fromEntries(texts.map((part) => [part, all(part)[0]?.textContent])),
    moduleHeads: cells("#modules thead tr")[0],
    caption: all("#faults caption")[0].innerText,
    controls: ["#search", "#show"].map((part) => all(part)[0].value),
    address: location.hash,
    focus: focus.id ? `#${focus.id}` : focus === document.body ? null : focus.textContent,
    isFocusOnScreen: isOnScreen(focus),
    onScreen: [".figures b", "#warning", "#clock", "#stopped", "#count", "#unknown-count"].filter((part) => {
      return all(part).slice(0, 1).some(isOnScreen);
    }),
    scrollsSideways: document.documentElement.scrollWidth > document.documentElement.clientWidth,
    smallestLabel: Math.min(...all("#curve text").map((text) => text.getBoundingClientRect().height || Infinity)),
    elements: all("*").length,
    foreign: all("img, iframe, [onerror], [onload], [src]").length,
  };
})();
