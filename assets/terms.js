// Show a term's definition beside it, on hover, tap or keyboard focus. See components/terms.py.
(() => {
  const tip = Object.assign(document.createElement("div"), { className: "definition", ariaHidden: "true" });

  function show({ target }) {
    if (target === tip) return;
    const term = target.closest?.(".term");
    if (!term) return tip.remove();
    tip.textContent = term.getAttribute("aria-description");
    document.body.append(tip);
    const { left, bottom } = term.getBoundingClientRect();
    tip.style.left = `${Math.max(Math.min(left, document.body.clientWidth - tip.offsetWidth - 8), 8)}px`;
    tip.style.top = `${bottom + scrollY}px`;
  }

  for (const event of ["mouseover", "focusin"]) document.addEventListener(event, show);
  for (const event of ["focusout", "keydown"]) document.addEventListener(event, () => tip.remove());
})();
