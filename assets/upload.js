// Dash's upload drops a file that is too large without a word, so say why nothing happened.
for (const type of ["change", "drop"]) {
  document.addEventListener(
    type,
    (event) => {
      const limits = event.target.closest?.("[data-most-bytes]")?.dataset;
      const file = (event.dataTransfer ?? event.target).files?.[0];
      if (!limits || !(file?.size > Number(limits.mostBytes))) return;
      const props = { children: limits.tooLarge, className: "message warning", role: "alert" };
      window.dash_clientside.set_props("import-fault", {
        children: { namespace: "dash_html_components", type: "Div", props },
      });
    },
    true,
  );
}

// dcc.Upload gives its file input no label, and has no property for one.
new MutationObserver(() =>
  document.querySelector('input[type="file"]:not([aria-label])')?.setAttribute("aria-label", "Choose a file"),
).observe(document.documentElement, { childList: true, subtree: true });
