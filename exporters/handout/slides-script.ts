/** Deals each topic's pieces out over slides, making type smaller only where that reads better than a break. */
const DEALING = `
const all = (root, selector) => [...root.querySelectorAll(selector)];
const overflows = (slide) => {
  const body = slide.querySelector(".body");
  return body.scrollHeight > body.clientHeight || body.scrollWidth > body.clientWidth;
};

// A slide is wide and a view is tall, so a view goes in two columns if its parts are narrow enough.
const spread = (piece, room) => {
  const view = piece.querySelector(".view:not(.on-screen, .on-paper) > .corebook");
  const height = piece.offsetHeight;
  if (!view || height < room * 0.72) return;
  view.classList.add("spread");
  for (let zoom = 1; zoom > 0.7; zoom -= 0.04) {
    view.style.zoom = zoom;
    const half = view.clientWidth / 2 - 8;
    if ([...view.children].some((part) => part.scrollWidth > half)) continue;
    if (piece.offsetHeight < Math.min(height * zoom * 0.85, room * 1.2)) return;
    break;
  }
  view.classList.remove("spread");
  view.style.zoom = "";
};

// What is longer than a slide becomes several pieces, parted between its rows.
const divide = (piece, room) => {
  const height = piece.offsetHeight;
  if (height <= room * 1.35 || piece.querySelector(".on-screen")) return;
  const limit = piece.getBoundingClientRect().top + height / Math.ceil(height / (room * 0.95));
  const rows = all(piece, "li, tr, .line, .corebook > *, .corebook > details > *, :is(aside, .passage, .written) > *");
  const isBelow = (row) => row.previousElementSibling && row.getBoundingClientRect().top >= limit;
  const row = rows.find(isBelow);
  if (!row) return;
  const [list, table] = [row.closest("ol"), row.closest("table")];
  const range = new Range();
  range.setStartBefore(row);
  range.setEnd(piece, piece.childNodes.length);
  const rest = piece.cloneNode(false);
  rest.append(range.extractContents());
  rest.dataset.bond = 0;
  delete rest.dataset.waits;
  if (list) rest.querySelector("ol").start = list.start + list.children.length;
  if (table?.tHead) rest.querySelector("table").prepend(table.tHead.cloneNode(true));
  piece.after(rest);
  divide(rest, room);
};

// Where each slide starts, for the least cost in slides, small type and broken bonds.
const startsOf = (pieces, room) => {
  const heights = pieces.map((piece) => piece.offsetHeight);
  const best = [{ cost: 0, starts: [] }];
  for (let end = 1; end <= pieces.length; end++) {
    let height = 0;
    for (let start = end - 1; start >= 0; start--) {
      height += heights[start];
      const fill = height / room;
      if (fill > 1.6 && start < end - 1) break;
      const crowding = fill > 1 ? 22 * (fill - 1) ** 2 : 0.6 * (1 - fill) ** 2;
      const cost = best[start].cost + 1 + crowding + (start > 0 ? Number(pieces[start].dataset.bond) : 0);
      if (!best[end] || cost < best[end].cost) best[end] = { cost, starts: [...best[start].starts, start] };
    }
  }
  return best[pieces.length].starts;
};

const deal = (topic) => {
  const room = topic.querySelector(".body").clientHeight;
  for (const piece of all(topic, ".piece")) {
    spread(piece, room);
    divide(piece, room);
  }
  const pieces = all(topic, ".piece");
  for (const start of startsOf(pieces, room).slice(1).reverse()) {
    const slide = topic.cloneNode(false);
    const body = topic.querySelector(".body").cloneNode(false);
    const content = body.appendChild(topic.querySelector(".content").cloneNode(false));
    while (pieces[start].nextSibling) content.append(pieces[start].nextSibling);
    content.prepend(pieces[start]);
    slide.classList.remove("opening");
    slide.append(...all(topic, ":scope > header").map((header) => header.cloneNode(true)), body);
    slide.append(topic.querySelector(":scope > footer").cloneNode(true));
    for (const named of all(slide, ":scope > header [id]")) named.removeAttribute("id");
    topic.after(slide);
  }
};

const shrink = (slide) => {
  const { style } = slide.querySelector(".content");
  style.zoom = "";
  for (let zoom = 0.97; overflows(slide) && zoom > 0.05; zoom *= 0.97) style.zoom = zoom;
};
`;

const PRESENTING = `
const present = (slides) => {
  let [current, step] = [0, 0];
  const notes = document.getElementById("notes");
  const stepsOf = (index) => all(slides[index], ".piece[data-waits]").length;
  const show = (index, shownSteps) => {
    slides[current].classList.remove("current");
    current = Math.max(0, Math.min(index, slides.length - 1));
    step = Math.min(shownSteps, stepsOf(current));
    slides[current].classList.add("current");
    let passed = 0;
    for (const piece of all(slides[current], ".piece")) {
      if ("waits" in piece.dataset) passed++;
      piece.classList.toggle("waiting", passed > step);
    }
    notes.innerHTML = all(slides[current], ".speaker").map((note) => note.innerHTML).join("");
    if (location.hash !== "#" + (current + 1)) history.replaceState(null, "", "#" + (current + 1));
  };
  const next = () => {
    if (step < stepsOf(current)) show(current, step + 1);
    else if (current < slides.length - 1) show(current + 1, 0);
  };
  const back = () => {
    if (step > 0) show(current, step - 1);
    else if (current > 0) show(current - 1, Infinity);
  };
  const follow = () => {
    const name = decodeURIComponent(location.hash.slice(1));
    const named = slides.indexOf(document.getElementById(name)?.closest(".slide"));
    show(/^\\d+$/.test(name) ? name - 1 : Math.max(named, 0), 0);
  };
  const scale = () => document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
  const keys = {
    ArrowRight: next, PageDown: next, " ": next, ArrowLeft: back, PageUp: back,
    ArrowDown: () => show(current + 1, Infinity), ArrowUp: () => show(current - 1, Infinity),
    Home: () => show(0, 0), End: () => show(Infinity, Infinity),
    n: () => notes.toggleAttribute("hidden"),
    f: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()),
  };
  const isControl = ({ target }) => target.closest?.("input, button, select, textarea, summary, [tabindex]");

  addEventListener("keydown", (event) => {
    const act = event.key === " " && event.shiftKey ? back : keys[event.key];
    const isTaken = isControl(event) && !event.key.startsWith("Page");
    if (!act || isTaken || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  });
  let touch;
  addEventListener("touchstart", (event) => {
    touch = event.touches.length === 1 && !isControl(event) ? event.touches[0].clientX : undefined;
  });
  addEventListener("touchend", (event) => {
    const moved = event.changedTouches[0].clientX - touch;
    if (Math.abs(moved) > 40) (moved < 0 ? next : back)();
  });
  document.querySelector("main").addEventListener("click", (event) => {
    if (isControl(event) || event.target.closest("a, label") || String(getSelection())) return;
    (event.clientX < innerWidth / 4 ? back : next)();
  });
  addEventListener("hashchange", follow);
  addEventListener("resize", scale);
  scale();
  follow();
};
`;

export const SLIDES_SCRIPT = `${DEALING}${PRESENTING}
addEventListener("load", async () => {
  document.body.classList.add("dealt");
  // Fonts start to load only once a layout needs them.
  document.body.getBoundingClientRect();
  await document.fonts.ready;
  all(document, ".slide").forEach(deal);
  const slides = all(document, ".slide");
  slides.forEach((slide, index) => {
    shrink(slide);
    slide.querySelector(".count").textContent = index + 1 + " / " + slides.length;
    for (const type of ["toggle", "click", "input"]) slide.addEventListener(type, () => shrink(slide), true);
  });
  present(slides);
});
`;
