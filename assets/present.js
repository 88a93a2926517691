// Presentation mode: the finding and one chart to a screen, through every page or through an agenda.
(() => {
  const root = document.documentElement;
  const DESIGN_WIDTH = 980; // a chart is laid out this wide, then magnified to fill the screen
  let stops = []; // the links to step through
  let stop = 0;
  let step = 0; // Infinity is the last one, however many the page turns out to have

  const presenting = () => root.hasAttribute("data-presenting");
  const charts = () => [...document.querySelectorAll("main .chart")].filter((chart) => !chart.closest('[aria-hidden="true"]'));
  const steps = () => Math.max(charts().length + Boolean(document.querySelector(".card")), 1);
  const pathOf = (link) => link.split("?")[0];

  function stage() {
    if (!presenting()) return;
    const shown = Math.min(step, steps() - 1);
    const chart = charts()[shown];
    for (const other of document.querySelectorAll("main .chart")) other.toggleAttribute("data-staged", other === chart);
    root.toggleAttribute("data-cards", !chart);
    const place = `Part ${stop + 1} of ${stops.length}, screen ${shown + 1} of ${steps()}`;
    const counter = document.getElementById("stage-place");
    if (counter.textContent !== place) counter.textContent = place;
    const graph = chart?.querySelector(".dash-graph");
    if (!graph) return;
    const table = chart.parentElement.querySelector(".decision")?.offsetHeight ?? 0;
    const below = chart.querySelector("figcaption").offsetHeight + table + counter.parentElement.offsetHeight + 8;
    const room = innerHeight - (graph.getBoundingClientRect().top + scrollY) - below;
    const scale = Math.max(Math.min(room / parseFloat(graph.style.height), innerWidth / DESIGN_WIDTH), 1);
    root.style.setProperty("--stage-scale", scale);
    root.style.setProperty("--stage-height", `${Math.max(room / scale, 0.85 * parseFloat(graph.style.height))}px`);
  }

  function visit(index, firstStep) {
    [stop, step] = [index, firstStep];
    const keeps = stops[stop].includes("?") ? "" : location.search;
    history.pushState({}, "", stops[stop] + keeps);
    dispatchEvent(new PopStateEvent("popstate"));
  }

  function move(by) {
    const next = Math.min(step, steps() - 1) + by;
    if (next >= 0 && next < steps()) step = next;
    else if (stops[stop + by]) visit(stop + by, by > 0 ? 0 : Infinity);
    stage();
  }

  function start(agenda) {
    stops = agenda ?? [...document.querySelectorAll("nav a.presentable")].map((link) => link.pathname);
    const here = agenda ? -1 : stops.map(pathOf).indexOf(location.pathname);
    if (here < 0) visit(0, 0);
    else [stop, step] = [here, 0];
    root.toggleAttribute("data-presenting", true);
    scrollTo(0, 0);
    stage();
  }

  const commands = {
    previous: () => move(-1),
    next: () => move(1),
    controls: () => (root.toggleAttribute("data-controls"), stage()),
    leave: () => ["data-presenting", "data-controls"].forEach((name) => root.removeAttribute(name)),
  };
  const KEYS = { ArrowLeft: "previous", PageUp: "previous", ArrowRight: "next", PageDown: "next", c: "controls", p: "leave", Escape: "leave" };

  document.addEventListener("keydown", (event) => {
    const typing = event.target.closest('input:not([type="checkbox"]), textarea, [role="dialog"], .ag-root');
    if (typing || event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const command = presenting() ? commands[KEYS[key]] : key === "p" && start;
    if (!command) return;
    event.preventDefault();
    command();
  });

  document.addEventListener("click", ({ target }) => {
    const { present, stage: command } = target.closest("button")?.dataset ?? {};
    if (present) start(JSON.parse(present));
    if (command) commands[command]();
  });

  new MutationObserver(() => presenting() && requestAnimationFrame(stage)).observe(root, { childList: true, subtree: true });
  addEventListener("resize", stage);
})();
