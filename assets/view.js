// What the buttons of components/controls.py and the rows of a grid do when they are clicked.
(() => {
  const POLL_MILLISECONDS = 500;
  let serial = 0; // makes a repeated request differ from the last, so that Dash sends it
  const send = (store, data) => window.dash_clientside.set_props(store, { data: { ...data, serial: ++serial } });
  const changeView = (parameters) => send("view-change", { parameters });

  const warn = (notice) => send("view-change", { notice, failed: true });
  const CHANGED = "What you typed has changed the result, so nothing was saved. Check it first.";

  // A button that changes what is stored has `seen`. assets/connection.js follows such a call to its end.
  const act = (action, argument, seen) => send("action", { action, argument, seen, isEdit: seen !== undefined });

  const askForFile = ({ upload, mostBytes, tooLarge, seen }, typed) => {
    const chooser = Object.assign(document.createElement("input"), { type: "file" });
    chooser.onchange = () => {
      const [file] = chooser.files;
      if (file.size > Number(mostBytes)) return warn(tooLarge);
      const reader = new FileReader();
      reader.onload = () => act(upload, JSON.stringify({ ...typed, "\0file": [file.name, reader.result] }), seen);
      reader.readAsDataURL(file);
    };
    chooser.click();
  };

  const isOffered = ({ action, argument }) =>
    [...document.querySelectorAll("[data-seen]")].some(({ dataset }) => dataset.action === action && dataset.argument === argument);

  document.addEventListener("click", async ({ target }) => {
    const button = { ...target.closest("button")?.dataset };
    const { change, action, argument, fill, page, save, scroll, seen, upload } = button;
    const previewed = target.value;
    const boxes = target.closest("[data-form]")?.querySelectorAll("input, select");
    const typed = boxes && Object.fromEntries([...boxes].map(({ name, value }) => [name, value]));
    if (upload) return askForFile(button, { ...JSON.parse(argument), ...typed });
    if (change) changeView(JSON.parse(change));
    if (fill) window.dash_clientside.set_props(...JSON.parse(fill));
    if (scroll) document.getElementById(scroll).focus();
    if (!(page || action || save)) return;

    const wait = window.typing.caughtUp();
    if (wait) await wait;
    if (page) return send("view-change", { path: page });
    if ((save || seen !== undefined) && document.documentElement.hasAttribute("data-saving")) return; // a double click
    if (save) return send(save, { previewed, isEdit: true });
    if (wait && seen && !isOffered(button)) return warn(CHANGED);
    act(action, typed ? JSON.stringify(typed) : argument, seen);
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("[data-form] input")) target.closest("[data-form]").querySelector("button")?.click();
  });

  // A slider, or the box beside it, sets one name=value pair in a parameter that lists them.
  document.addEventListener("change", ({ target }) => {
    const panel = target.closest("[data-sliders]");
    if (!panel) return;
    const values = { ...JSON.parse(panel.dataset.values), [target.name]: target.value.replace(/[,\s]/g, "") };
    panel.dataset.values = JSON.stringify(values);
    const pairs = Object.entries(values).filter(([, value]) => value !== "");
    const listed = pairs.map((pair) => pair.join("=").replaceAll("%", "%25").replaceAll(",", "%2C"));
    changeView({ [panel.dataset.sliders]: listed.join(",") });
  });

  // Or it hands its value to an action.
  document.addEventListener("change", ({ target }) => {
    const { slide, argument } = target.closest("[data-slide]")?.dataset ?? {};
    if (slide) act(slide, JSON.stringify([JSON.parse(argument), target.value]));
  });

  const poll = () => {
    // An action's reply goes to the same store, and no part of the page is marked as loading until Dash has read it.
    const busy = window.typing.isCalling() || document.querySelector('[data-dash-is-loading="true"], .offline');
    const waiting = [...document.querySelectorAll("[data-poll]")].map((mark) => mark.closest("[data-section]"));
    if (!busy && waiting.length) send("view-change", { poll: waiting.map(({ dataset }) => dataset.section) });
  };
  setInterval(poll, POLL_MILLISECONDS);
  document.addEventListener("visibilitychange", poll); // a hidden page's timers may not run again for a minute

  const chooseRow = ({ data }) => data?.change && changeView(data.change);
  const asNumber = (text) => {
    const value = parseFloat(text.replace("−", "-").replace(/[,<>]/g, ""));
    return Number.isNaN(value) ? Number.MAX_VALUE : value;
  };
  window.dashAgGridFunctions = {
    chooseRow,
    chooseRowOnEnter: (params) => params.event.key === "Enter" && chooseRow(params),
    byNumber: (first, second) => asNumber(first) - asNumber(second),
  };
})();
