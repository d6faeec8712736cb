// The memories of the node or the party that was clicked, each with its last change marked.

import { find } from "./stage.js";

/**
 * @typedef {[node: number | null, robot: number | null, title: number, value: number | null, changedIn: number,
 *   before: number | null]} Card
 *
 * @typedef {object} Memories
 * @property {Card[]} cards
 * @property {string[]} titles
 * @property {number[][]} values
 * @property {[name: string, value: string][]} rows
 */

/**
 * @param {string} tag
 * @param {...(string | Node)} content
 */
export function make(tag, ...content) {
  const element = document.createElement(tag);
  element.append(...content);
  return element;
}

/**
 * @param {Memories} memories
 * @param {Card} card
 */
function describe({ titles, values, rows }, [, , title, value, changedIn, before]) {
  const heading = make("h3", titles[title]);
  if (value === null) return [heading];
  const earlier = new Map(before === null ? [] : values[before].map((row) => rows[row]));
  const table = make("table");
  for (const [path, now] of values[value].map((row) => rows[row])) {
    const name = make("th", path.replace(/.*\./, ""));
    name.style.paddingLeft = `${path.split(".").length - 1}em`;
    const [cell, was] = [make("td", now), earlier.get(path)];
    if (was !== undefined && was !== now) cell.append(" ", make("del", was));
    table.appendChild(make("tr", name, cell)).classList.toggle("changed", before !== null && was !== now);
  }
  const history = `${before === null ? "Written" : "Last changed"} in step ${changedIn}.`;
  return [heading, make("p", changedIn ? history : "Unchanged since the start."), table];
}

/**
 * @param {Memories} memories
 * @param {Set<number>} present The cards of the current state.
 * @param {string} target "n" and a node's index, "r" and a robot, or "".
 */
export function inspect(memories, present, target) {
  const cards = [...present].map((card) => memories.cards[card]);
  const chosen = cards.filter(([node, robot]) => target === `n${node}` || target === `r${robot}`);
  // The node's own card comes first.
  const rank = (/** @type {Card} */ card) => (memories.titles[card[2]].startsWith("node ") ? 0 : (card[1] ?? Infinity));
  const parts = chosen.sort((one, other) => rank(one) - rank(other)).flatMap((card) => describe(memories, card));
  const none = target ? `Robot ${target.slice(1)} holds no memory now.` : "Click a node or a party to see its memory.";
  find("#memory", HTMLElement).replaceChildren(...(parts.length ? parts : [make("p", none)]));
  for (const drawn of document.querySelectorAll("#stage .selected")) drawn.classList.remove("selected");
  for (const drawn of document.querySelectorAll(`#stage [data-target="${target}"]`)) drawn.classList.add("selected");
}
