// Appended to stateright's app.js, and run before any of its requests is answered. It puts the playback page's
// player beside stateright's lists, and keeps the two and the address at the same step.
{
  /**
   * @typedef {object} Step One of stateright's.
   * @property {() => Promise<Step[]>} fetchNextSteps
   * @property {() => Step[]} pathSteps
   *
   * @typedef {{done: boolean, recent_path: string, opening: string | null}} Status
   *
   * @typedef {object} Stateright The globals of app.js that are used here.
   * @property {(status: Status) => {properties: {summary: string}[]}} Status
   * @property {((fields: {prevStep: Step}) => Step) & {PRE_INIT: Step}} Step
   * @property {{removeNode: (node: Node) => void}} ko
   * @property {{selectedStep: (step: Step) => void, farthestStep: (step?: Step) => Step, onKeyDown: () => boolean,
   *   status: (status: object) => void}} app
   */
  const stateright = /** @type {Stateright} */ (/** @type {unknown} */ (window));
  const { app, Status, Step } = stateright;

  // Stateright knows a search that is running and one that is complete, but not one that gave up.
  stateright.Status = function (status) {
    const shown = Reflect.construct(Status, [status]);
    if (status.recent_path.startsWith("Stopped")) {
      for (const property of shown.properties) {
        if (property.summary.includes("Searching")) property.summary = "❔ Inconclusive: ";
      }
    }
    return shown;
  };

  // Stateright lists a path anew for each of its entries, which takes cubic time.
  const listedOnce = function (/** @type {{prevStep: Step}} */ fields) {
    /** @type {Step} */
    const step = Reflect.construct(Step, [fields]);
    /** @type {Step[] | undefined} */
    let path;
    step.pathSteps = () => (path ??= [...fields.prevStep.pathSteps(), step]);
    return step;
  };
  stateright.Step = Object.assign(listedOnce, { PRE_INIT: Step.PRE_INIT });

  app.onKeyDown = () => true;
  // Two entries come before the first action, which is step 1 in the picture and in `disperse replay`.
  document.querySelector(".path-list")?.setAttribute("start", "-1");
  document.querySelectorAll(".main-flex-right > .hscroll").forEach(stateright.ko.removeNode);
  const host = document.createElement("div");
  document.querySelector(".main-flex-right")?.prepend(host);
  const ready = import("../playback/player.js").then(({ Player }) => Object.assign(new Player(host), { moved }));

  const badLink = document.createElement("p");
  badLink.id = "bad-link";
  badLink.textContent = "This link is not a path of the model, or the server has stopped.";
  window.addEventListener("unhandledrejection", () => document.querySelector("header")?.after(badLink));

  /** The index of each action of the run in the player. */
  let run = /** @type {number[]} */ ([]);
  /** How many of them are listed. The player may go on beyond those. */
  let listed = -1;
  /** Counts what the user has asked for, so that a late answer is dropped. */
  let asked = 0;

  /** Brings stateright's lists to this step of the run. */
  async function list(/** @type {number} */ frame) {
    const turn = ++asked;
    const lists = document.querySelector("nav");
    lists?.setAttribute("aria-busy", "true");
    let step = Step.PRE_INIT;
    for (const index of [0, ...run.slice(0, listed)]) {
      step = (await step.fetchNextSteps())[index];
      if (turn !== asked) return;
    }
    await step.fetchNextSteps();
    if (turn !== asked) return;
    if (app.farthestStep() !== step) app.farthestStep(step);
    app.selectedStep(step.pathSteps()[frame + 1]);
    lists?.removeAttribute("aria-busy");
    document.querySelector(".is-selected-state")?.scrollIntoView({ block: "nearest" });
  }

  let pending = 0;
  function moved(/** @type {number} */ frame) {
    const turn = ++asked;
    listed = Math.max(listed, frame);
    // Browsers limit how often the address may change.
    clearTimeout(pending);
    pending = setTimeout(() => {
      if (turn !== asked) return;
      const offset = listed > frame ? `?offset=${listed - frame}` : "";
      history.replaceState(null, "", `#/steps/${[0, ...run.slice(0, listed)].join("/")}${offset}`);
      list(frame);
    }, 60);
  }

  async function openAddress() {
    const turn = ++asked;
    badLink.remove();
    const [steps, offset] = location.hash.replace(/^#?(\/steps)?\/?/, "").split("?offset=");
    const path = steps || "0";
    const depth = path.split("/").length - 1;
    const frame = Math.max(0, depth - (Number(offset) || 0));
    const player = await ready;
    if (listed >= 0 && path === [0, ...run.slice(0, listed)].join("/")) {
      player.show(frame);
    } else {
      const answer = await (await fetch(`/.recording/${path}`)).json();
      if (turn !== asked) return;
      [run, listed] = [answer.actions, depth];
      player.load(answer.recording, frame);
    }
    await list(frame);
  }

  /** Goes to the counterexample as soon as there is one, unless the user has gone somewhere. */
  async function awaitVerdict() {
    /** @type {Status} */
    const status = await (await fetch("/.status")).json();
    app.status(Reflect.construct(stateright.Status, [status]));
    const isNews = status.opening !== null && !location.hash && listed <= 0;
    if (isNews) history.replaceState(null, "", `#/steps/${status.opening}`);
    if (!status.done && status.recent_path === "Searching") setTimeout(awaitVerdict, 500);
    if (isNews) listed = -1;
    if (isNews || asked === 0) await openAddress();
  }

  window.onhashchange = openAddress;
  awaitVerdict();
}
