// Names on #page some things that are in it, for the styles of other things in it.
// A rule such as `#page:has(.refused) .fold` would have the browser restyle the whole page at every change in it.
(() => {
  const CLASSES = ["cannot-run", "decision", "has-young", "no-retests", "refused"];
  const marks = { overview: "#overview-answer", "overview-refused": "#overview-answer .refused" };
  for (const name of CLASSES) marks[name] = `.${name}`;

  new MutationObserver(() => {
    const page = document.getElementById("page");
    if (!page) return;
    const holds = Object.keys(marks).filter((name) => page.querySelector(marks[name])).join(" ");
    if (page.dataset.holds !== holds) page.dataset.holds = holds;
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["class", "id"] });
})();
