// The picture on a page: taken apart to fit the window, zoomed and moved, and put together again as a file.

const SVG = "http://www.w3.org/2000/svg";

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * @param {Element} element
 * @param {Record<string, string | number>} attributes
 */
function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** @param {string} markup */
function parse(markup) {
  return find("svg", SVGSVGElement, new DOMParser().parseFromString(markup, "image/svg+xml"));
}

/** @param {Element} entry An entry of a picture's legend, which is to flow with the page's text. */
function flowing(entry) {
  const [span, symbol] = [document.createElement("span"), document.createElementNS(SVG, "svg")];
  const words = find(".note", SVGTextElement, entry);
  words.remove();
  set(symbol, { viewBox: "-23 -13 46 26", width: 40, height: 23 }).append(...entry.children);
  set(span, { class: entry.classList.value }).append(symbol, words.textContent ?? "");
  return span;
}

export class Stage {
  #box = find("#stage", HTMLElement);
  #scene = find("#scene", HTMLElement);
  #figure = "";
  /** @type {[name: string, leastScale: number][]} */
  #levels = [];
  /** All that there is to see, in the network's units. */
  #whole = new DOMRect(0, 0, 1, 1);
  #centre = new DOMPoint();
  /** Pixels to a unit, or 0 to show the whole. */
  #wanted = 0;

  /** @param {(target: string) => void} clicked Gets the `data-target` that was clicked, or "". */
  constructor(clicked) {
    new ResizeObserver(() => this.#show()).observe(this.#box);
    this.#box.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { x, y, width, height } = this.#box.getBoundingClientRect();
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.clientX - x - width / 2, event.clientY - y - height / 2);
    });
    let [pressed, held] = [new DOMPoint(), new DOMPoint()];
    this.#box.addEventListener("pointerdown", (event) => (pressed = held = new DOMPoint(event.x, event.y)));
    this.#box.addEventListener("pointermove", (event) => {
      if (event.buttons !== 1) return;
      this.#centre.x -= (event.x - held.x) / this.#scale;
      this.#centre.y -= (event.y - held.y) / this.#scale;
      held = new DOMPoint(event.x, event.y);
      this.#show();
    });
    this.#box.addEventListener("click", ({ target, x, y }) => {
      if (!(target instanceof SVGElement) || Math.hypot(x - pressed.x, y - pressed.y) > 4) return;
      clicked(target.closest("[data-target]")?.getAttribute("data-target") ?? "");
    });
  }

  /**
   * @param {string} figure
   * @param {[string, number][]} levels
   */
  load(figure, levels) {
    const parts = parse(figure);
    const network = find(".network", SVGSVGElement, parts);
    const { x, y, width, height } = network.viewBox.baseVal;
    [this.#figure, this.#levels, this.#whole] = [figure, levels, new DOMRect(x, y, width, height)];
    find("#drawing", HTMLElement).replaceChildren(find("style", SVGStyleElement, parts), network);
    find("#panels", HTMLElement).replaceChildren(...parts.querySelectorAll(".panel"));
    find("#legend", HTMLElement).replaceChildren(...[...parts.querySelectorAll(".entry")].map(flowing));
    this.#show();
  }

  get #fitting() {
    return Math.min(this.#box.clientWidth / this.#whole.width, this.#box.clientHeight / this.#whole.height, 1.2);
  }

  get #scale() {
    return Math.max(this.#wanted, this.#fitting, 0.001);
  }

  /** @param {number} scale */
  #level(scale) {
    return this.#levels.find(([, least]) => scale >= least) ?? ["", 0];
  }

  #show() {
    const network = this.#box.querySelector(".network");
    if (!network) return;
    const [scale, whole, box] = [this.#scale, this.#whole, this.#box.getBoundingClientRect()];
    const [width, height] = [box.width / scale, box.height / scale];
    /** @type {(at: number, start: number, all: number, seen: number) => number} */
    const kept = (at, start, all, seen) =>
      seen >= all ? start + all / 2 : Math.max(start + seen / 2, Math.min(start + all - seen / 2, at));
    const x = (this.#centre.x = kept(this.#centre.x, whole.x, whole.width, width));
    const y = (this.#centre.y = kept(this.#centre.y, whole.y, whole.height, height));
    set(network, { viewBox: `${x - width / 2} ${y - height / 2} ${width} ${height}` });
    this.#scene.className = `picture ${this.#level(scale)[0]}`;
  }

  /** The point that is `x` and `y` pixels from the middle stays where it is. */
  zoom(/** @type {number} */ factor, x = 0, y = 0) {
    const [before, wanted] = [this.#scale, Math.min(2, this.#scale * factor)];
    this.#wanted = wanted > this.#fitting * 1.01 ? wanted : 0;
    this.#centre.x += x / before - x / this.#scale;
    this.#centre.y += y / before - y / this.#scale;
    this.#show();
  }

  /** Keeps the selection in sight, or else the latest step. */
  follow() {
    const followed = this.#box.querySelector(".selected.chip, .selected.convoy") ?? this.#box.querySelector(".latest");
    if (!this.#wanted || !followed) return;
    const [seen, it] = [this.#box.getBoundingClientRect(), followed.getBoundingClientRect()];
    if (it.left >= seen.left && it.right <= seen.right && it.top >= seen.top && it.bottom <= seen.bottom) return;
    this.#centre.x += (it.left + it.right - seen.left - seen.right) / 2 / this.#scale;
    this.#centre.y += (it.top + it.bottom - seen.top - seen.bottom) / 2 / this.#scale;
    this.#show();
  }

  /**
   * The state as an SVG file. If the view is zoomed, the file has that part, in no less detail.
   * @param {[words: string, isAlarm: boolean][]} caption
   */
  file(caption) {
    const figure = parse(this.#figure);
    for (const layer of figure.querySelectorAll("[data-layer]")) {
      const shown = find(`[data-layer="${layer.getAttribute("data-layer")}"]`, SVGGElement, this.#scene);
      layer.replaceWith(shown.cloneNode(true));
    }
    if (this.#wanted) {
      const network = find(".network", SVGSVGElement, figure);
      const [width, height] = ["width", "height"].map((side) => Number(network.getAttribute(side)));
      const fit = Math.min(width / this.#box.clientWidth, height / this.#box.clientHeight) * this.#scale;
      const scale = Math.max(fit, this.#level(this.#scale)[1]);
      const corner = `${this.#centre.x - width / scale / 2} ${this.#centre.y - height / scale / 2}`;
      set(network, { viewBox: `${corner} ${width / scale} ${height / scale}` });
      set(figure, { class: `picture ${this.#level(scale)[0]}` });
    }
    const { width, height } = figure.viewBox.baseVal;
    let below = 0;
    for (const [words, isAlarm] of caption) {
      const columns = Math.floor(width / (isAlarm ? 9 : 8));
      for (const line of words.match(new RegExp(`\\S.{0,${columns - 1}}(?= |$)|\\S{${columns}}`, "gu")) ?? []) {
        below += 20;
        const text = set(document.createElementNS(SVG, "text"), { x: 16, y: below - 8 });
        set(text, { class: isAlarm ? "caption alarm" : "caption" }).textContent = line.replace(/\p{Cc}/gu, "\ufffd");
        find(".words", SVGGElement, figure).append(text);
      }
    }
    set(figure, { height: height + below, viewBox: `0 0 ${width} ${height + below}` });
    return new XMLSerializer().serializeToString(figure);
  }
}
