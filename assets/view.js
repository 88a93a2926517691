// Buttons and grid rows that change the view. The server turns each change into a new URL.
(() => {
  let serial = 0; // makes a repeated change differ from the last, so that Dash sends it
  const changeView = (parameters) =>
    window.dash_clientside.set_props("view-change", { data: { parameters, serial: ++serial } });

  document.addEventListener("click", ({ target }) => {
    const { change, scroll } = target.closest("[data-change], [data-scroll]")?.dataset ?? {};
    if (change) changeView(JSON.parse(change));
    if (scroll) document.getElementById(scroll).scrollIntoView({ block: "center" });
  });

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
