// The page reads without any of this: the filter is CSS, and the graph is a picture made of links.
(() => {
  for (const count of document.querySelectorAll("[data-show]")) {
    count.addEventListener("click", () => (document.getElementById(`show-${count.dataset.show}`).checked = true));
  }

  // A folded erratum opens for a link that leads to it, and for printing.
  const unfold = () => document.querySelector("#errata :target")?.closest("details")?.setAttribute("open", "");
  addEventListener("hashchange", unfold);
  unfold();
  addEventListener("beforeprint", () => document.querySelectorAll("#errata details").forEach((d) => (d.open = true)));

  const graph = document.querySelector("#graph svg");
  if (!graph) return;
  const nodes = [...graph.querySelectorAll("[data-id]")];
  const edges = [...graph.querySelectorAll("[data-used]")];

  function light(id) {
    const lit = new Set(id ? [id] : []);
    for (const line of lit) {
      for (const edge of edges) if (edge.dataset.user === line) lit.add(edge.dataset.used);
    }
    graph.classList.toggle("focused", lit.size > 0);
    for (const node of nodes) node.classList.toggle("lit", lit.has(node.dataset.id));
    for (const edge of edges) edge.classList.toggle("lit", lit.has(edge.dataset.user));
  }

  for (const node of nodes) {
    for (const event of ["mouseenter", "focus"]) node.addEventListener(event, () => light(node.dataset.id));
    for (const event of ["mouseleave", "blur"]) node.addEventListener(event, () => light(null));
  }
})();
