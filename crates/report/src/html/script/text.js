"use strict";
// Numbers and names, as the tables show, sort and search them.
/* exported thousands, percent, naturalKey, csvField, nameSearch */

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
const naturalKey = (text) =>
  text.toLowerCase().replace(/\d+/g, (digits) => String.fromCharCode(digits.length) + digits);

/**
 * A quoted field, which a spreadsheet will not take for a formula.
 * @param {string} text
 */
const csvField = (text) => `"${/^\s*[=+\-@]|^[\t\r]/.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;

/**
 * Prepares names for searching. One matches if it holds every word, and comes first if it is given in full.
 * @param {string[]} names
 * @returns {(query: string) => Ranking}
 */
function nameSearch(names) {
  const lowerNames = names.map((name) => name.toLowerCase());
  return (query) => {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length === 0) return () => 0;
    // As in a fault list, `g2/1` stands for `g2 /1`.
    const full = query.trim().replace(/\s*\/\s*([01])$/, " /$1");
    const lowerFull = full.toLowerCase();
    const bothFaultsOfLine = `${words.join(" ")} `;
    return (row) => {
      const name = lowerNames[row];
      if (names[row] === full) return 0;
      if (name === lowerFull || name.startsWith(bothFaultsOfLine)) return 1;
      return words.every((word) => name.includes(word)) ? 2 : undefined;
    };
  };
}
