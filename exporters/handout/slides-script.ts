/** Deals each topic's pieces out over slides, making type smaller only where that reads better than a break. */
const DEALING = `
const all = (root, selector) => [...root.querySelectorAll(selector)];

// What is longer than a slide becomes several pieces, parted between its rows.
const divide = (piece, room) => {
  const height = piece.offsetHeight;
  if (height <= room * 1.35 || piece.querySelector(".on-screen")) return;
  const limit = piece.getBoundingClientRect().top + height / Math.ceil(height / (room * 0.95));
  const rows = all(piece, "li, tr, .line, .corebook > *, .corebook > details > *, :is(aside, .passage, .written) > *");
  const isBelow = (row) => row.previousElementSibling && row.getBoundingClientRect().top >= limit;
  // A diagram stays with the sentences about it.
  const diagrams = all(piece, '.corebook > [style^="position:relative"]');
  const titles = all(piece, ".corebook > :has(> b:first-child)");
  const row = diagrams.length > 0 ? titles.slice(1).find((title) => title.offsetTop > diagrams[0].offsetTop) : rows.find(isBelow);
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

const isOutput = (piece) => piece.firstElementChild?.classList.contains("output");
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const crowding = (fill) => (fill > 1 ? 22 * (fill - 1) ** 2 : 0.6 * (1 - fill) ** 2);

// Each piece as it would be at full width, and with a cell's outputs beside the text.
const measure = (topic, pieces, room) => {
  const size = (piece) => ({ height: piece.offsetHeight / room, width: piece.scrollWidth / piece.clientWidth });
  const full = pieces.map(size);
  topic.classList.add("beside");
  const sizes = pieces.map((piece, index) => ({ piece, full: full[index], half: size(piece) }));
  topic.classList.remove("beside");
  return sizes;
};

const layoutOf = (sizes) => {
  const fillOf = (some) => Math.max(sum(some.map(({ height }) => height)), ...some.map(({ width }) => (width > 1 ? width : 0)));
  const stacked = { cost: crowding(fillOf(sizes.map(({ full }) => full))), isBeside: false };
  const [first, last] = [sizes.findIndex(({ piece }) => isOutput(piece)), sizes.findLastIndex(({ piece }) => isOutput(piece))];
  const outputs = sizes.slice(first, last + 1);
  const text = sizes.filter((size) => !outputs.includes(size));
  if (first < 0 || text.length === 0 || !outputs.every(({ piece }) => isOutput(piece))) return stacked;
  const [left, right] = [text, outputs].map((some) => fillOf(some.map(({ half }) => half)));
  const cost = 0.5 + (left > 1 ? crowding(left) : 0) + crowding(right) / 3;
  return cost < stacked.cost ? { cost, isBeside: true } : stacked;
};

// The slides that cost least in number, in small type and in broken bonds.
const plan = (sizes) => {
  const best = [{ cost: 0, slides: [] }];
  for (let end = 1; end <= sizes.length; end++) {
    for (let start = end - 1; start >= Math.max(0, end - 24); start--) {
      const { cost: own, isBeside } = layoutOf(sizes.slice(start, end));
      const cost = best[start].cost + 1 + own + (start > 0 ? Number(sizes[start].piece.dataset.bond) : 0);
      if (!best[end] || cost < best[end].cost) best[end] = { cost, slides: [...best[start].slides, { start, isBeside }] };
    }
  }
  return best[sizes.length].slides;
};

const arrange = (slide, isBeside) => {
  let step = 0;
  for (const piece of all(slide, ".piece")) piece.dataset.step = "waits" in piece.dataset ? ++step : step;
  if (!isBeside) return;
  const content = slide.querySelector(".content");
  const frame = content.parentElement;
  const right = frame.cloneNode(false);
  right.appendChild(content.cloneNode(false)).append(...all(content, ".piece").filter(isOutput));
  frame.after(right);
  slide.classList.add("beside", "parted");
};

const deal = (topic) => {
  const room = topic.querySelector(".body").clientHeight;
  for (const piece of all(topic, ".piece")) divide(piece, room);
  const pieces = all(topic, ".piece");
  const [first, ...rest] = plan(measure(topic, pieces, room));
  for (const { start, isBeside } of rest.reverse()) {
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
    arrange(slide, isBeside);
  }
  arrange(topic, first?.isBeside);
};

const shrink = (slide) => {
  for (const body of all(slide, ":scope > .body")) {
    const content = body.firstElementChild;
    const { style } = content;
    const overflows = (zoom) => content.scrollHeight * zoom > body.clientHeight || content.scrollWidth > content.clientWidth;
    // On paper a view with a script is another size.
    for (const name of body.querySelector(".on-paper") ? ["--paper-zoom", "--zoom"] : ["--zoom"]) {
      body.classList.toggle("as-paper", name === "--paper-zoom");
      style.removeProperty(name);
      for (let zoom = 1; overflows(zoom) && zoom > 0.05; ) style.setProperty(name, (zoom *= 0.96));
    }
  }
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
    for (const piece of all(slides[current], ".piece")) piece.classList.toggle("waiting", piece.dataset.step > step);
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
