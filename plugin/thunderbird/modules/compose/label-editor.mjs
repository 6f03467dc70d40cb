// The picker for one label: class, categories and privacy mark, with the marking kept in view.

import { element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";
import { call } from "../core/library.mjs";
import { ClassMenu, choice, drawMarking, xul } from "./widgets.mjs";

// With more values than this, there is a search field.
const FEW_VALUES = 24;

/**
 * @param {?object} label - A label in any of the library's forms.
 * @param {boolean} [prune] - Whether to drop the categories that its class excludes.
 * @returns {object} The result of compose.label. A failure becomes its `problem`.
 */
export function describeLabel(label, prune = false) {
  try {
    return call("compose.label", { label, prune }).json;
  } catch (error) {
    const nothing = { policies: [], tags: [], privacy_marks: [], equivalents: [] };
    return { ...nothing, label, problem: error.message, failed: true };
  }
}

/**
 * @param {?object} label - The present label, whose categories and mark stay where they can.
 * @param {?{policy: string, class: string}} picked - The new class, or null for no label.
 * @returns {object} As `describeLabel`.
 */
export function pickClass(label, picked) {
  const { categories, privacy_mark } = picked && label?.policy == picked.policy ? label : {};
  return describeLabel(picked && { ...picked, categories, privacy_mark }, true);
}

function fold(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** One label's controls. The library decides what they offer after each change. */
export class LabelEditor {
  /** The latest result of compose.label. */
  view;

  #document;
  #onChange;
  #menu;
  #marking;
  #problem;
  #search;
  #tags;
  #mark;
  #marks;
  #shape = null;
  #controls = new Map();

  /**
   * @param {Document} document - Its owner.
   * @param {string} id - The start of its elements' ids.
   * @param {?object} label - What it starts with.
   * @param {Function} onChange - Called after each change.
   */
  constructor(document, id, label, onChange) {
    const make = (...args) => element(document, ...args);
    [this.#document, this.#onChange] = [document, onChange];
    this.#menu = new ClassMenu(document, { id: `${id}-class`, "aria-label": _("Class") }, picked =>
      this.#show(pickClass(this.view.label, picked))
    );
    this.#marking = make("div", {
      id: `${id}-marking`,
      class: "essmail-compose-marking",
      role: "status",
      "aria-label": _("Marking"),
    });
    this.#problem = make("div", { id: `${id}-problem`, class: "essmail-problem", role: "alert" });
    this.#search = make("input", {
      id: `${id}-search`,
      type: "search",
      placeholder: _("Find a category"),
      "aria-label": _("Find a category"),
    });
    this.#tags = make("div", { id: `${id}-tags`, class: "essmail-tags" });
    this.#mark = make("input", { id: `${id}-mark`, type: "text", maxlength: "128" });
    this.#marks = xul(
      document,
      "menulist",
      { id: `${id}-marks`, "aria-label": _("Privacy mark") },
      xul(document, "menupopup")
    );
    this.element = make(
      "div",
      { class: "essmail-label-editor" },
      make(
        "div",
        { class: "essmail-line" },
        xul(document, "label", { value: _("Class"), control: `${id}-class` }),
        this.#menu.element,
        this.#search
      ),
      this.#marking,
      this.#problem,
      this.#tags,
      make(
        "div",
        { class: "essmail-line essmail-mark-line" },
        make("label", { for: `${id}-mark` }, _("Privacy mark")),
        this.#marks,
        this.#mark
      )
    );
    this.#mark.value = label?.privacy_mark ?? "";
    this.#search.addEventListener("input", () => this.#filter());
    this.#mark.addEventListener("input", () => this.#edit({ privacy_mark: this.#mark.value }));
    this.#marks.addEventListener("command", () => {
      this.#mark.value = this.#marks.value;
      this.#edit({ privacy_mark: this.#mark.value });
    });
    this.view = describeLabel(label);
  }

  /** Draws it. A menulist takes its items only once it is in the document. */
  draw() {
    const { policies, label, problem, privacy_marks, free_privacy_mark } = this.view;
    this.#menu.draw(policies, label);
    drawMarking(this.#marking, label);
    this.#problem.textContent = problem ?? "";
    this.#drawTags();

    const marks = privacy_marks.map(mark => ({ label: mark, value: mark }));
    this.#marks.menupopup.replaceChildren(
      ...[{ label: _("None"), value: "" }, ...marks].map(each =>
        xul(this.#document, "menuitem", each)
      )
    );
    if (this.#document.activeElement != this.#mark) {
      this.#mark.value = label?.privacy_mark ?? "";
    }
    this.#marks.value = this.#mark.value;
    this.#marks.hidden = !marks.length;
    this.#mark.hidden = !free_privacy_mark;
    this.#mark.parentNode.hidden = !marks.length && !free_privacy_mark;
  }

  #show(view) {
    // What cannot even be built, such as too many categories, leaves the controls as they were.
    this.view = view.failed ? { ...this.view, problem: view.problem } : view;
    this.draw();
    this.#onChange();
  }

  #edit(changes) {
    this.#show(describeLabel({ ...this.view.label, der: null, ...changes }));
  }

  #toggle(tag, selector, on) {
    const rivals = tag.single ? tag.values.map(value => value.selector) : [selector];
    const others = this.view.label.categories.filter(each => !rivals.includes(each));
    this.#edit({ categories: on ? [...others, selector] : others });
  }

  #makeTag(tag) {
    const make = (...args) => element(this.#document, ...args);
    const rows = tag.values.map(({ selector, name, phrase }) => {
      const control = choice(this.#document, { type: "checkbox", value: selector }, phrase);
      control.row.title = phrase == name ? name : `${phrase} (${name})`;
      control.input.addEventListener("change", () =>
        this.#toggle(tag, selector, control.input.checked)
      );
      this.#controls.set(selector, { ...control, words: fold(`${name} ${phrase} ${tag.name}`) });
      return control.row;
    });
    const list = make("div", { class: "essmail-values", tabindex: "-1" }, ...rows);
    list.addEventListener("keydown", event => moveWithin(list, event));
    list.addEventListener("focusin", event => setTabStop(list, event.target));
    const meaning = make("span", { class: "essmail-hint" }, tag.meaning);
    return make("fieldset", {}, make("legend", {}, tag.name, " ", meaning), list);
  }

  #drawTags() {
    const { tags } = this.view;
    const shape = JSON.stringify(tags.map(tag => tag.values.map(value => value.selector)));
    if (shape != this.#shape) {
      const { activeElement } = this.#document;
      const focused = this.#tags.contains(activeElement) && activeElement.value;
      this.#shape = shape;
      this.#controls.clear();
      this.#tags.replaceChildren(...tags.map(tag => this.#makeTag(tag)));
      this.#controls.get(focused)?.input.focus();
    }
    for (const { selector, chosen } of tags.flatMap(tag => tag.values)) {
      this.#controls.get(selector).input.checked = chosen;
    }
    this.#search.hidden = this.#controls.size <= FEW_VALUES;
    this.#filter();
  }

  #filter() {
    const wanted = this.#search.hidden ? [] : fold(this.#search.value).split(/\s+/);
    for (const { row, words } of this.#controls.values()) {
      row.hidden = !wanted.every(word => words.includes(word));
    }
    for (const list of this.#tags.querySelectorAll(".essmail-values")) {
      const inputs = visibleInputs(list);
      list.parentNode.hidden = !inputs.length;
      setTabStop(list, inputs.find(input => input.matches(":focus")) ?? inputs[0]);
    }
  }
}

function visibleInputs(list) {
  return [...list.querySelectorAll("label:not([hidden]) > input")];
}

// Tab goes from list to list, and the arrow keys within one, or 200 countries would be 200 stops.
function setTabStop(list, stop) {
  if (stop != list) {
    list.querySelectorAll("input").forEach(input => (input.tabIndex = input == stop ? 0 : -1));
  }
}

function moveWithin(list, event) {
  const inputs = visibleInputs(list);
  const at = inputs.indexOf(event.target);
  const columns = list.ownerDocument.defaultView
    .getComputedStyle(list)
    .gridTemplateColumns.split(" ").length;
  const target = {
    ArrowRight: at + 1,
    ArrowLeft: at - 1,
    ArrowDown: Math.min(at + columns, inputs.length - 1),
    ArrowUp: Math.max(at - columns, 0),
    Home: 0,
    End: inputs.length - 1,
  }[event.key];
  if (target !== undefined) {
    event.preventDefault();
    inputs[target]?.focus();
  }
}
