// The Larval drift page: the day slider and Play move the larvae, and a click on a map adds a release site.
(() => {
  const FRAME_MILLISECONDS = 90;
  let playing = null;

  function show(player, day) {
    const plot = player.closest(".chart").querySelector(".js-plotly-plot");
    if (player.source !== player.dataset.film) [player.source, player.film] = [player.dataset.film, JSON.parse(player.dataset.film)];
    const { dates, x, y, kind, kinds } = player.film;
    const each = [...Array(kinds).keys()];
    const sorted = (values) => each.map((wanted) => values[day].filter((_, larva) => kind[day][larva] === wanted));
    const traces = each.map((index) => plot.data.length - kinds + index);
    player.querySelector("input").setAttribute("aria-valuetext", dates[day]);
    plot.drawn = null; // it no longer shows the figure that it was given
    window.Plotly.update(plot, { x: sorted(x), y: sorted(y) }, { "annotations[0].text": `<b>${dates[day]}</b>` }, traces);
  }

  function stop() {
    if (!playing) return;
    clearInterval(playing.timer);
    playing.button.textContent = "Play";
    playing = null;
  }

  function play(button) {
    const player = button.closest("[data-film]");
    const { value, max } = player.querySelector("input");
    const film = player.dataset.film;
    let day = value === max ? -1 : Number(value);
    const timer = setInterval(() => {
      if (!player.isConnected || player.dataset.film !== film || ++day > Number(max)) return stop();
      window.dash_clientside.set_props("drift-day", { value: day });
      show(player, day);
    }, FRAME_MILLISECONDS);
    playing = { timer, button };
    button.textContent = "Pause";
  }

  document.addEventListener("click", ({ target }) => target.matches("[data-play]") && (playing ? stop() : play(target)));
  document.addEventListener("input", ({ target }) => {
    const player = target.closest("[data-film]");
    if (!player) return;
    stop();
    show(player, Number(target.value));
  });

  // Plotly looks for the point under the mouse at most every 50 ms, even for a click, so a quick click would get an
  // earlier point or none. This resets that throttle just before Plotly hears of the click.
  const lookAfresh = () => document.querySelectorAll("#graph-sites-map .js-plotly-plot").forEach((plot) => window.Plotly.Fx.unhover(plot));
  document.addEventListener("mouseup", lookAfresh, { capture: true });

  document.addEventListener("point", ({ target, detail: point }) => {
    if (!target.closest("#graph-sites-map") || point.hovertext) return; // a site that is there already has that text
    const argument = JSON.stringify({ Latitude: `${point.y}`, Longitude: `${point.x}` });
    window.dash_clientside.set_props("action", { data: { action: "add-site", argument, serial: Date.now() } });
  });
})();
