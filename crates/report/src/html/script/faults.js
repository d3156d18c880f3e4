// The table of faults, and its controls.
/* exported showFaults */

/** @param {Data} data */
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
  if (kinds[0].length > 2) columns.push({ title: "Class", style: "word", text: (row) => kinds[kindOf[row]][2] });
  if (modules.length > 1) columns.push({ title: "Module", style: "name", text: (row) => modules[moduleOf[row]][0] });
  const rows = new Rows(columns, names.length);
  const table = new Table("faults", "Faults", rows, 20);
  const search = nameSearch(names);
  const show = /** @type {HTMLSelectElement} */ (byId("show"));
  const words = new Set(kinds.flat().filter(Boolean));
  words.forEach((word) => show.add(new Option(word)));

  address.watch(["search", "show", "module"], () => {
    const module = address.get("module");
    const rankOf = search(address.get("search"));
    show.value = words.has(address.get("show")) ? address.get("show") : "";
    const isShown = kinds.map((kind) => show.value === "" || kind.includes(show.value));
    const isInside = modules.map(() => false);
    modules.forEach(([name, parent], index) => (isInside[index] = name === module || isInside[parent]));
    table.filter((row) => (isShown[kindOf[row]] && isInside[moduleOf[row]] ? rankOf(row) : undefined));
    const place = module && `, in ${module}`;
    byId("count").textContent = `${thousands(rows.kept.length)} of ${thousands(names.length)} faults${place}`;
    byId("all-modules").hidden = module === "";
  });

  address.bindSearch("search", "search");
  show.onchange = () => address.change({ show: show.value });
  byId("clear").onclick = () => address.change({ search: "", show: "", module: "" });
  byId("all-modules").onclick = () => {
    // This button is about to be hidden.
    byId("clear").focus();
    address.change({ module: "" });
  };
  for (const link of /** @type {NodeListOf<HTMLAnchorElement>} */ (document.querySelectorAll("a[data-show]"))) {
    address.bindLink(link, { show: link.dataset.show ?? "" }, () => link.focus({ preventScroll: true }));
  }
  byId("export").onclick = () => {
    // The mark at the start tells a spreadsheet that this is UTF-8.
    const href = URL.createObjectURL(new Blob(["\uFEFF", rows.csv()], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: `${circuit}-faults.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
}
