// The PNG, SVG and CSV buttons of a chart's frame. A picture carries its title, caption and source.
(() => {
  const LINE = 20; // pixels
  const CHARACTER = 7.2;

  const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  function wrap(text, pixels) {
    const most = Math.floor(pixels / CHARACTER);
    return (text.match(new RegExp(`\\S.{0,${most}}(?=\\s|$)|\\S+`, "g")) ?? []).map(escape);
  }

  function picture(frame, format) {
    const plot = frame.querySelector(".js-plotly-plot");
    const width = plot.clientWidth + 24;
    const lines = (selector) => wrap(frame.querySelector(selector).textContent, width - 32);
    const above = [...lines("h2").map((line) => `<b>${line}</b>`), ...lines(".chart-caption")];
    const below = lines(".chart-source");
    const [top, bottom] = [above, below].map((block) => block.length * LINE + 16);
    const { l, r, t, b } = plot.layout.margin;
    const block = (text, placement) => ({
      text: text.join("<br>"),
      ...{ xref: "paper", yref: "paper", x: 0, xanchor: "left", xshift: -l, align: "left" },
      ...placement,
    });
    const layout = {
      ...plot.layout,
      margin: { l: l + 12, r: r + 12, t: t + top, b: b + bottom },
      annotations: [
        ...(plot.layout.annotations ?? []),
        block(above, { y: 1, yanchor: "bottom", yshift: t + 4 }),
        block(below, { y: 0, yanchor: "top", yshift: -b - 4 }),
      ],
    };
    const size = { width, height: plot.clientHeight + top + bottom, scale: format === "png" ? 2 : 1 };
    return window.Plotly.toImage({ data: plot.data, layout }, { format, ...size });
  }

  // The byte-order mark makes Excel read the file as UTF-8.
  const numbers = (frame) => `data:text/csv;charset=utf-8,${encodeURIComponent(`\ufeff${frame.dataset.csv}`)}`;

  document.addEventListener("click", async ({ target }) => {
    const format = target.dataset?.download;
    if (!format) return;
    const frame = target.closest(".chart");
    const href = format === "csv" ? numbers(frame) : await picture(frame, format);
    const stock = new URLSearchParams(document.querySelector("nav a").search).get("data");
    Object.assign(document.createElement("a"), { href, download: `${stock}-${frame.dataset.name}.${format}` }).click();
  });
})();
