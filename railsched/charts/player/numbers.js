// The table under the picture. Its cells come worked out; the step adds a last column and marks.

class NumbersTable {
  constructor(fetchRun) {
    this.fetchRun = fetchRun;
    this.node = html("div", { class: "numbers", tabindex: 0, role: "region", "aria-label": "Numbers" });
  }

  draw({ table, run, last, cell, kindOf }, stepped) {
    if (!table) {
      const fetch = run && this.fetchRun && html("button", { onclick: () => this.fetchRun(run) }, "Work out this track's windows");
      this.node.replaceChildren(fetch || "These numbers are not at hand.");
      return;
    }
    const { scrollTop, scrollLeft } = this.node, more = table.more ? ` (${numberText(table.more)} more rows are left out)` : "";
    const rows = table.rows.map(([name, ...cells], i) => html("tr", { class: table.keys[i].map(kindOf).find(Boolean) },
      html("th", { scope: "row" }, shorten(name, 24)), ...[...cells, ...(last ? [[...new Set(table.keys[i].map(cell))].filter(Boolean).join("; ")] : [])].map((text) => html("td", {}, text))));
    this.node.replaceChildren(html("table", {}, html("caption", {}, table.title + more),
      html("thead", {}, html("tr", {}, ...[...table.heads, ...(last ? [last] : [])].map((text) => html("th", { scope: "col" }, text)))),
      html("tbody", {}, ...rows)));
    this.node.scrollTo(scrollLeft, scrollTop);
    const marked = stepped && rows.find((row) => row.className), top = marked && marked.getBoundingClientRect().top - this.node.getBoundingClientRect().top;
    if (marked && (top < 22 || top > this.node.clientHeight - 18)) this.node.scrollTop += top - this.node.clientHeight / 2;
  }
}
