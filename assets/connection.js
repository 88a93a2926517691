// Say so when the server stops answering or the sign-in ends: old charts under new settings would mislead.
(() => {
  const RETRY_MILLISECONDS = 2000;
  const AWAY = "Yearclass is not answering, so this page may not match your choices. It will catch up when Yearclass is back.";
  const SIGNED_OUT = "You are no longer signed in, so this page may not match your choices. Reload it to sign in.";
  const send = window.fetch.bind(window);
  const banner = Object.assign(document.createElement("div"), { className: "message warning offline", role: "alert" });

  async function waitForServer() {
    const answer = await send(document.documentElement.dataset.health).catch(() => null);
    if (!answer?.ok) return setTimeout(waitForServer, RETRY_MILLISECONDS);
    banner.remove();
    window.dash_clientside.set_props("view-change", { data: { refresh: Date.now() } });
  }

  function announce(words) {
    if (words === AWAY && !banner.isConnected) setTimeout(waitForServer, RETRY_MILLISECONDS);
    banner.textContent = words;
    document.body.append(banner);
  }

  window.fetch = async (address, options) => {
    // The server keeps a job longer for a hidden page, whose timers are slowed.
    const request = new Request(address, options);
    request.headers.set("Yearclass-Page", document.visibilityState);
    const answer = await send(request).catch((error) => {
      if (error.name !== "AbortError") announce(AWAY);
      throw error;
    });
    if ([401, 403].includes(answer.status)) announce(SIGNED_OUT);
    if ([502, 503, 504].includes(answer.status)) announce(AWAY);
    return answer;
  };
})();
