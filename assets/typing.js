// A box hands over its text a moment after it is left. A click that comes sooner must wait, or it would drop that text.
(() => {
  const DEBOUNCE_MILLISECONDS = 450; // a little over the longest that a box waits
  const LOOK_MILLISECONDS = 40;
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  let typedAt = null;
  let catchingUp = null;

  // Whether any of Dash's calls is under way or waiting. Its store knows first, and its element stays until the answer is drawn.
  const isCalling = () =>
    window.dash_stores?.some((store) => store.getState().isLoading) || Boolean(document.querySelector("._dash-loading-callback"));

  async function atRest() {
    do await pause(LOOK_MILLISECONDS);
    while (isCalling());
  }

  // The boxes of a row of fields are read by its own button.
  document.addEventListener("input", ({ target }) => {
    if (target.matches('input:not([type="checkbox"], [type="radio"], [type="file"], [data-form] *), textarea')) typedAt = Date.now();
  });

  document.addEventListener("focusout", () => {
    if (typedAt === null) return;
    const wait = pause(typedAt + DEBOUNCE_MILLISECONDS - Date.now()).then(atRest);
    [typedAt, catchingUp] = [null, wait];
    wait.then(() => catchingUp === wait && (catchingUp = null));
  });

  // A link holds the view, so it is followed once it has been drawn again.
  document.addEventListener(
    "click",
    async (event) => {
      const link = event.target.closest("a[href]");
      if (!link || !catchingUp || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      event.stopPropagation();
      await catchingUp;
      const alike = (other) => other.pathname === link.pathname && other.textContent === link.textContent;
      (link.isConnected ? link : [...document.links].find(alike))?.click();
    },
    true,
  );

  window.typing = { caughtUp: () => catchingUp, isCalling, DEBOUNCE_MILLISECONDS };
})();
