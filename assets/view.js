// What the buttons of components/controls.py and the rows of a grid do when they are clicked.
(() => {
  const POLL_MILLISECONDS = 500;
  let serial = 0; // makes a repeated request differ from the last, so that Dash sends it
  const send = (store, data) => window.dash_clientside.set_props(store, { data: { ...data, serial: ++serial } });
  const changeView = (parameters) => send("view-change", { parameters });

  const askForFile = ({ upload, mostBytes, tooLarge }, typed) => {
    const chooser = Object.assign(document.createElement("input"), { type: "file" });
    chooser.onchange = () => {
      const [file] = chooser.files;
      if (file.size > Number(mostBytes)) return send("view-change", { notice: tooLarge, failed: true });
      const reader = new FileReader();
      reader.onload = () =>
        send("action", { action: upload, argument: JSON.stringify({ ...typed, "\0file": [file.name, reader.result] }) });
      reader.readAsDataURL(file);
    };
    chooser.click();
  };

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button")?.dataset ?? {};
    const { change, action, argument, fill, page, scroll, upload } = button;
    if (page) send("view-change", { path: page });
    if (change) changeView(JSON.parse(change));
    const boxes = target.closest("[data-form]")?.querySelectorAll("input, select");
    const typed = boxes && Object.fromEntries([...boxes].map(({ name, value }) => [name, value]));
    if (action) send("action", { action, argument: typed ? JSON.stringify(typed) : argument });
    if (upload) askForFile(button, { ...JSON.parse(argument), ...typed });
    if (fill) window.dash_clientside.set_props(...JSON.parse(fill));
    if (scroll) document.getElementById(scroll).focus();
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("[data-form] input")) target.closest("[data-form]").querySelector("button").click();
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
    if (slide) send("action", { action: slide, argument: JSON.stringify([JSON.parse(argument), target.value]) });
  });

  const poll = () => {
    const busy = document.querySelector('[data-dash-is-loading="true"], .offline');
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
