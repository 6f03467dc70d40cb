// The marking in the message list: before the subject in the table, and beside the icons of a card.
// Rows get theirs once the list is at rest, so scrolling costs a flag a row.

import { clearTimeout, setTimeout } from "resource://gre/modules/Timer.sys.mjs";
import { addStyleSheet, element } from "../core/dom.mjs";
import { Hooks } from "../core/hooks.mjs";
import { _ } from "../core/i18n.mjs";
import { THREE_PANE, watchWindows } from "../core/windows.mjs";
import { knownMarking, learnMarking, markingsChanged } from "./list-markings.mjs";

const REST_MS = 80;

const hooks = new Hooks();

/** By row: {chip, marking}, the element and what it shows. */
const chips = new WeakMap();

/** Null for the heading of a group, and for a row that the view has just lost. */
function headerOf(row) {
  const { view, index } = row;
  const dummy = row.dataset.properties?.split(" ").includes("dummy") ?? true;
  return dummy || !row.isConnected || view != row.list.view || index >= view.rowCount
    ? null
    : view.getMsgHdrAt(index);
}

function erase(row) {
  if (chips.has(row)) {
    chips.get(row).chip.remove();
    chips.delete(row);
    row.classList.remove("essmail-marked");
    row.removeAttribute("aria-labelledby");
  }
}

function paint(row, marking) {
  const id = `${row.id}-essmail`;
  const painted = chips.get(row);
  if (painted && painted.marking == marking && painted.chip.id == id) {
    return;
  }
  erase(row);
  if (!marking) {
    return;
  }
  const text = marking.outer ? _("%s (outer label)", marking.text) : marking.text;
  const name = _("Security label: %s", text);
  const chip = element(
    row.ownerDocument,
    "bdi",
    { id, class: "essmail-list-marking", role: "note", title: name, "aria-label": name },
    text
  );
  chip.classList.toggle("essmail-outer", marking.outer);
  chip.style.backgroundColor = marking.color;
  chip.style.color = marking.textColor;
  row.querySelector(".subject-line > span, .thread-card-icon-info > *").before(chip);
  row.classList.add("essmail-marked");
  chips.set(row, { chip, marking });

  // Thunderbird rewrites the row's aria-label later. Naming the row itself keeps that after ours.
  row.setAttribute("aria-labelledby", `${id} ${row.id}`);
}

/** Paints what is known, and returns the row's message if its marking is not. */
function refresh(row) {
  const header = headerOf(row);
  const marking = header && knownMarking(header);
  paint(row, marking);
  return marking === undefined ? header : null;
}

/** The message list of one about:3pane. */
class List {
  #window;
  #hooks = new Hooks();
  #timer = null;
  #moved = false;
  #closed = false;

  constructor(window) {
    this.#window = window;
    this.#hooks.add(addStyleSheet(window, "display/list.css"));
    this.#hooks.add(() => this.#rows().forEach(erase));
    this.#hooks.add(markingsChanged.connect(() => this.#repaint()));
    for (const name of ["thread-row", "thread-card"]) {
      window.customElements.whenDefined(name).then(({ prototype }) => this.#follow(prototype));
    }
    this.#touch();
  }

  close() {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.#hooks.remove();
  }

  /** Not wrapMethod(), which would make a bound function for every row that scrolls past. */
  #follow(prototype) {
    const stock = prototype.fillRow;
    const filled = row => this.#filled(row);
    function fillRow() {
      stock.call(this);
      filled(this);
    }
    if (!this.#closed) {
      prototype.fillRow = fillRow;
      this.#hooks.add(() => prototype.fillRow == fillRow && (prototype.fillRow = stock));
    }
  }

  #filled(row) {
    // The row may now stand for another message, so its marking cannot wait.
    if (chips.has(row)) {
      refresh(row);
    }
    this.#touch();
  }

  #rows() {
    return [...(this.#window.document.querySelector("#threadTree tbody[is]")?.rows ?? [])];
  }

  #repaint() {
    this.#rows().forEach(refresh);
    this.#touch();
  }

  #touch() {
    this.#moved = true;
    if (this.#timer === null && !this.#closed) {
      this.#wait();
    }
  }

  #wait() {
    this.#moved = false;
    this.#timer = setTimeout(async () => {
      try {
        await this.#settle();
      } finally {
        this.#timer = null;
        if (this.#moved) {
          this.#touch();
        }
      }
    }, REST_MS);
  }

  /** Learns one message at a time, those in sight first, and gives up when the list moves. */
  async #settle() {
    if (this.#moved) {
      return;
    }
    const unknown = this.#rows().filter(refresh);
    const first = this.#window.threadTree.getFirstVisibleIndex();
    const inOrder = [
      ...unknown.filter(row => row.index >= first),
      ...unknown.filter(row => row.index < first).reverse(),
    ];
    for (const row of inOrder) {
      await new Promise(resolve => ChromeUtils.idleDispatch(resolve, { timeout: REST_MS }));
      if (this.#moved || this.#closed) {
        return;
      }
      const header = headerOf(row);
      if (header && !(await learnMarking(header))) {
        this.#moved = true;
      } else if (!this.#closed) {
        refresh(row);
      }
    }
  }
}

/** Begins to mark the rows of every message list. */
export function start() {
  hooks.add(
    watchWindows(THREE_PANE, window => {
      const list = new List(window);
      return () => list.close();
    })
  );
}

/** Takes the markings out. */
export const stop = hooks.remove;
