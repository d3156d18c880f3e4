// The list of flip-flops that stayed X.
/* exported showUnknown */

/** @param {Data} data */
function showUnknown({ unknown }) {
  if (unknown.length === 0) return;
  const rows = new Rows([{ title: "Flip-flop", style: "name", text: (row) => unknown[row] }], unknown.length);
  const table = new Table("unknown", "Flip-flops that stayed X", rows, 8);
  const search = nameSearch(unknown);
  address.watch(["flip-flop"], () => {
    table.filter(search(address.get("flip-flop")));
    byId("unknown-count").textContent = `${thousands(rows.kept.length)} of ${thousands(unknown.length)}`;
  });
  address.bindSearch("unknown-search", "flip-flop");
  // Following the link in the usual way would take the filters out of the address.
  document.querySelector("#warning a")?.addEventListener("click", (event) => {
    event.preventDefault();
    jumpTo("flip-flops");
  });
}
