// A question about a file: the search among its answers, and the way to the box that an answer goes into.
(() => {
  const answersBeside = (box) => [...box.closest("[data-answers]").querySelectorAll("[data-fill]")];
  const isSearch = (target) => target.matches("[data-answers] input");

  // Dash writes an id of several parts as JSON, with its keys in order.
  function unfold(id) {
    const box = document.getElementById(typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));
    box?.closest("details")?.setAttribute("open", "");
    return box;
  }

  function show(box) {
    box?.closest(".unused")?.closest(".step").querySelector("details").setAttribute("open", "");
    box?.focus();
  }

  document.addEventListener("click", ({ target }) => {
    const { fill, reveal } = target.closest("button")?.dataset ?? {};
    if (fill) unfold(JSON.parse(fill)[0]);
    if (reveal) show(unfold(JSON.parse(reveal)));
  });

  document.addEventListener("input", ({ target }) => {
    if (!isSearch(target)) return;
    const words = target.value.toLowerCase().split(/\s+/);
    for (const answer of answersBeside(target)) {
      answer.hidden = !words.every((word) => answer.firstChild.textContent.toLowerCase().includes(word));
    }
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key !== "Enter" || !isSearch(target)) return;
    const left = answersBeside(target).filter((answer) => !answer.hidden);
    if (left.length === 1) left[0].click();
  });
})();
