// Say so when the server stops answering: old charts under new settings would mislead.
(() => {
  const send = window.fetch.bind(window);
  const banner = Object.assign(document.createElement("div"), {
    className: "message warning offline",
    role: "alert",
    textContent:
      "Yearclass is not answering, so this page may not match your choices. Check that it is running, then reload.",
  });
  window.fetch = (...request) =>
    send(...request).catch((error) => {
      if (error.name !== "AbortError") document.body.append(banner);
      throw error;
    });
})();
