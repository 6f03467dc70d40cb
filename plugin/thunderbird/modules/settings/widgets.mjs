// The pieces that the settings page is built from. Each control has an id, by which it gets the
// focus back when the page is drawn again.

import { element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";

/** Builds elements of one document. */
export class Widgets {
  /** @param {Document} document - The page. */
  constructor(document) {
    this.document = document;
  }

  /** As `element` of dom.mjs. */
  make(name, attributes, ...children) {
    return element(this.document, name, attributes, ...children);
  }

  /** A paragraph, or null without text. `kind` is "hint", "problem", "warning" or "". */
  text(text, kind = "") {
    return text ? this.make("p", { class: kind }, text) : null;
  }

  /** A part of the page, named by its heading. */
  section(id, title, ...children) {
    const heading = this.make("h2", { id: `${id}-title`, tabindex: -1 }, title);
    return this.make("section", { id, "aria-labelledby": heading.id }, heading, ...children);
  }

  /** A button. `about` tells a screen reader which of several like buttons it is. */
  button(id, label, action, about = "") {
    const button = this.make("button", { id, type: "button" }, label);
    if (about) {
      button.setAttribute("aria-label", `${label} ${about}`);
    }
    button.addEventListener("click", action);
    return button;
  }

  /** A row of buttons. */
  actions(...buttons) {
    return this.make("div", { class: "actions" }, ...buttons);
  }

  /** Says that the administrator has set something. */
  lock(text = _("Locked by your administrator")) {
    return this.make("span", { class: "lock" }, text);
  }

  /** A list of cards, or null if there are none. */
  cards(cards) {
    return cards.length ? this.make("ul", { class: "cards" }, ...cards) : null;
  }

  /** One stored thing: a title, lines about it, and what can be done with it. */
  card(title, lines, ...buttons) {
    const content = this.make("div", {}, this.make("h3", {}, title), ...lines);
    return this.make("li", {}, content, this.actions(...buttons));
  }

  /** A class of policy.show, in its colours. */
  marking({ marking, color, text_color }, tag = "span") {
    const chip = this.make(tag, { class: "marking" }, marking);
    Object.assign(chip.style, { backgroundColor: color, color: text_color });
    return chip;
  }

  /** Several of them. */
  markings(classes) {
    const chips = classes.map(each => this.marking(each, "li"));
    return this.make("ul", { class: "markings", "aria-label": _("Markings") }, ...chips);
  }

  /** A radio button or checkbox, whose `control` is the input. */
  choice(label, properties) {
    const input = Object.assign(this.make("input"), { type: "checkbox" }, properties);
    return this.make("label", { class: "choice" }, input, this.make("span", {}, label));
  }

  /** A control under its name. */
  field(label, control) {
    return this.make("label", { class: "field" }, this.make("span", {}, label), control);
  }

  /** A drop-down list of [value, text] pairs. */
  select(id, options) {
    const items = options.map(([value, text]) => this.make("option", { value }, text));
    return this.make("select", { id }, ...items);
  }

  /** A table of [term, value] pairs, less those without a value. */
  facts(pairs) {
    const cells = pairs
      .filter(([, value]) => value)
      .flatMap(([term, value]) => [this.make("dt", {}, term), this.make("dd", {}, value)]);
    return this.make("dl", {}, ...cells);
  }

  /** A fingerprint in two even lines, to be compared by eye. */
  fingerprint(text) {
    return this.make("span", { class: "fingerprint" }, `${text.slice(0, 48)}\n${text.slice(48)}`);
  }
}

/**
 * @param {?string} name - A policy's name, if it is known.
 * @param {?string} oid - Its OID, if that is.
 * @returns {string} Both, or whichever there is.
 */
export function policyTitle(name, oid) {
  return name && oid ? `${name} (${oid})` : (name ?? oid ?? _("Unknown policy"));
}
