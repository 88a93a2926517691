// With several options, their chart gives up the height that the table under it needs to be in view.
// What stands above them varies with the stock, its warnings and any trial, so it is measured.
(() => {
  const [LEAST, MOST, MARGIN] = [180, 296, 6]; // pixels
  const fit = () => {
    const answer = document.getElementById("what-if-answer");
    const [graph, table] = [".graph", ".decision table"].map((part) => answer?.querySelector(part));
    if (!graph?.offsetHeight || !table?.offsetHeight || document.documentElement.hasAttribute("data-presenting")) return;
    const spare = innerHeight - MARGIN - (table.getBoundingClientRect().bottom + scrollY);
    answer.style.setProperty("--fans", `${Math.min(Math.max(Math.floor(graph.offsetHeight + spare), LEAST), MOST)}px`);
  };
  const soon = () => requestAnimationFrame(fit);
  new ResizeObserver(soon).observe(document.documentElement);
  addEventListener("resize", soon);
})();
