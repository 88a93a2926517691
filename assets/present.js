// Presentation mode: each page's answer, then a chart to a screen, through every page or through an agenda.
(() => {
  const root = document.documentElement;
  const DESIGN_WIDTH = 940; // a chart is laid out this wide, then magnified to fill the screen
  const PANELS_WIDTH = 1180; // or this wide, if it has a row of three panels or more, or is a lake's grid
  const SLIDERS_WIDTH = 360;
  const SMALLEST_FIT = 0.7; // a longer message takes a second line
  const LOOK_MILLISECONDS = 60;
  const PATIENCE_MILLISECONDS = 3000; // after this, a press leaves a stop that is still being worked out
  const LAKE = '[data-section="overview/stocks/answer"]';
  const BRIEF = "#brief"; // marks the stop of one of a lake's stocks, which gets a single screen
  let tours = false; // whether a lake's report is followed by its stocks
  let stops = []; // the links to step through
  let stop = 0;
  let step = 0; // Infinity is the last one, however many the page turns out to have
  let arrived = null; // when the present stop was asked for, until it has been drawn
  let held = []; // the presses made meanwhile

  const presenting = () => root.hasAttribute("data-presenting");
  const charts = () => [...document.querySelectorAll("main .chart")].filter((chart) => !chart.closest('[aria-hidden="true"]'));
  const steps = () => (stops[stop].endsWith(BRIEF) ? 1 : charts().length + 1);
  const pathOf = (link) => link.split("?")[0];
  const setLength = (name, value) => root.style.setProperty(`--stage-${name}`, value);

  function say(id, text) {
    const element = document.getElementById(id);
    if (element.textContent !== text) element.textContent = text;
    return element;
  }

  function markOnly(attribute, element) {
    for (const other of document.querySelectorAll(`[${attribute}]`)) if (other !== element) other.removeAttribute(attribute);
    element?.toggleAttribute(attribute, true);
  }

  function stage() {
    if (!presenting()) return;
    const shown = Math.min(step, steps() - 1);
    const chart = charts()[shown - 1];
    const sliders = root.hasAttribute("data-controls") ? chart?.parentElement.querySelector(".sliders, .options") : null;
    markOnly("data-staged", chart);
    markOnly("data-beside", sliders);
    root.dataset.presenting = chart ? "chart" : "answer";
    const stock = [...document.querySelectorAll('#bar:not([hidden]) > :not([hidden]) .mantine-Select-input')].map(({ value }) => value);
    say("stage-context", [stock.join(", "), document.querySelector("h1")?.textContent].filter(Boolean).join(" · "));
    say("stage-place", `Part ${stop + 1} of ${stops.length}, ${arrived ? "loading…" : `screen ${shown + 1} of ${steps()}`}`);
    const message = say("stage-message", chart?.dataset.message ?? "");
    if (chart) fit(message, chart, sliders ? SLIDERS_WIDTH : 0);
  }

  function fit(message, chart, side) {
    scrollTo(0, 0);
    setLength("fit", 1);
    message.style.whiteSpace = "nowrap";
    setLength("fit", Math.max(Math.min((message.clientWidth - 4) / message.scrollWidth, 1), SMALLEST_FIT));
    message.style.whiteSpace = "";
    setLength("top", `${message.getBoundingClientRect().bottom}px`);
    setLength("side", `${side}px`);
    const graph = chart.querySelector(".graph");
    if (!graph) return;
    const others = [...chart.children].filter((child) => child !== graph);
    const room = others.reduce((left, child) => left - child.offsetHeight, chart.clientHeight - 8);
    const natural = parseFloat(graph.style.height);
    const scale = Math.max(Math.min(room / natural, chart.clientWidth / (graph.querySelector(".x3y3") || chart.closest(LAKE) ? PANELS_WIDTH : DESIGN_WIDTH)), 1);
    setLength("scale", scale);
    setLength("height", `${Math.max(room / scale, 0.85 * natural)}px`);
  }

  function visit(index, firstStep) {
    [stop, step] = [index, firstStep];
    const keeps = stops[stop].includes("?") ? "" : location.search;
    history.pushState({}, "", stops[stop].replace(BRIEF, "") + keeps);
    dispatchEvent(new PopStateEvent("popstate"));
    waitForStop();
  }

  // Until a stop is drawn it seems to have one screen, so a press would leave it unseen.
  function waitForStop() {
    const since = (arrived = performance.now());
    const look = () => {
      if (arrived !== since) return;
      if (window.typing.isCalling() || document.querySelector("main .status [data-poll]")) return setTimeout(look, LOOK_MILLISECONDS);
      arrived = null;
      addStocks();
      while (held.length && !arrived) move(held.shift());
      stage();
    };
    setTimeout(look, 2 * LOOK_MILLISECONDS);
  }

  function addStocks() {
    if (!tours || stops[stop].endsWith(BRIEF) || stops[stop + 1]?.endsWith(BRIEF)) return;
    const links = [...document.querySelectorAll(`${LAKE} td a`)];
    stops.splice(stop + 1, 0, ...links.map((link) => link.pathname + link.search + BRIEF));
  }

  function press(by) {
    if (!arrived) return move(by);
    const isLong = document.querySelector("main .progress") && performance.now() - arrived > PATIENCE_MILLISECONDS;
    if (!isLong || !stops[stop + by]) return held.push(by);
    held = [];
    visit(stop + by, 0);
  }

  function move(by) {
    const next = Math.min(step, steps() - 1) + by;
    if (next >= 0 && next < steps()) step = next;
    else if (stops[stop + by]) visit(stop + by, by > 0 ? 0 : Infinity);
    stage();
  }

  function start(agenda) {
    const lake = document.querySelector(LAKE) && [location.pathname + (location.search || "?")];
    tours = Boolean(agenda ?? lake);
    stops = agenda ?? lake ?? [...document.querySelectorAll("nav a.presentable")].map((link) => link.pathname);
    const here = agenda ? -1 : stops.map(pathOf).indexOf(location.pathname);
    [stop, step, held] = [Math.max(here, 0), 0, []];
    if (here < 0) visit(0, 0);
    else waitForStop();
    root.dataset.presenting = "answer";
    scrollTo(0, 0);
    stage();
  }

  const commands = {
    previous: () => press(-1),
    next: () => press(1),
    controls: () => (root.toggleAttribute("data-controls"), stage()),
    leave: () => {
      [arrived, held] = [null, []];
      ["data-presenting", "data-controls"].forEach((name) => root.removeAttribute(name));
    },
  };
  const KEYS = { ArrowLeft: "previous", PageUp: "previous", ArrowRight: "next", PageDown: "next", c: "controls", p: "leave", Escape: "leave" };

  // A clicker's keys always work. An open list keeps the others, a box those that write, and a slider its arrows.
  function isKept(key, target) {
    if (key.startsWith("Page")) return false;
    if (target.closest('[role="dialog"], .mantine-Popover-dropdown, [data-expanded], .ag-root')) return true;
    if (key === "Escape") return false;
    if (target.matches('[type="range"], [type="radio"]')) return key.startsWith("Arrow");
    return target.matches('input:not([type="checkbox"], [readonly]), textarea, select');
  }

  // A slider that was moved by hand gives the arrows back too.
  document.addEventListener("pointerup", ({ target }) => presenting() && target.matches('[type="range"]') && setTimeout(() => target.blur()));

  document.addEventListener("keydown", (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (isKept(key, event.target) || event.ctrlKey || event.metaKey || event.altKey) return;
    const command = presenting() ? commands[KEYS[key]] : key === "p" && start;
    if (!command) return;
    event.preventDefault();
    if (event.target.matches("[data-expanded]")) event.target.blur(); // which closes its list
    command();
  }, true);

  document.addEventListener("click", ({ target }) => {
    const { present, stage: command } = target.closest("button")?.dataset ?? {};
    if (present) start(JSON.parse(present));
    if (command) commands[command]();
  });

  new MutationObserver(() => presenting() && requestAnimationFrame(stage)).observe(root, { childList: true, subtree: true });
  addEventListener("resize", stage);
})();
