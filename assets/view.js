// What the buttons of components/controls.py and the rows of a grid do when they are clicked.
(() => {
  const POLL_MILLISECONDS = 500;
  let serial = 0; // makes a repeated request differ from the last, so that Dash sends it
  const send = (store, data) => window.dash_clientside.set_props(store, { data: { ...data, serial: ++serial } });
  const changeView = (parameters) => send("view-change", { parameters });

  document.addEventListener("click", ({ target }) => {
    const { change, action, argument, fill, scroll } = target.closest("button")?.dataset ?? {};
    if (change) changeView(JSON.parse(change));
    const boxes = target.closest("[data-form]")?.querySelectorAll("input");
    const typed = boxes && JSON.stringify(Object.fromEntries([...boxes].map(({ name, value }) => [name, value])));
    if (action) send("action", { action, argument: typed ?? argument });
    if (fill) window.dash_clientside.set_props(...JSON.parse(fill));
    if (scroll) document.getElementById(scroll).focus();
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("[data-form] input")) target.closest("[data-form]").querySelector("button").click();
  });

  setInterval(() => {
    const busy = document.querySelector('[data-dash-is-loading="true"], .offline');
    if (!busy && document.querySelector("[data-poll]")) send("view-change", { refresh: true });
  }, POLL_MILLISECONDS);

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
