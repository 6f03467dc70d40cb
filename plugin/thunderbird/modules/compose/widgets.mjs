// Small controls that the label row and the options dialog share.

import { element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";

/**
 * @param {Document} document - Its owner.
 * @param {string} name - A XUL tag.
 * @param {object} [attributes] - Names and values.
 * @param {...Node} children - What goes in it.
 * @returns {Element} The element.
 */
export function xul(document, name, attributes = {}, ...children) {
  const made = document.createXULElement(name);
  Object.entries(attributes).forEach(([key, value]) => made.setAttribute(key, value));
  made.append(...children);
  return made;
}

/**
 * @param {Document} document - Its owner.
 * @param {object} attributes - Those of the input, with its `type`.
 * @param {string} text - Its name.
 * @returns {{row: HTMLLabelElement, input: HTMLInputElement}} A check box or radio button.
 */
export function choice(document, attributes, text) {
  const input = element(document, "input", attributes);
  const name = element(document, "span", {}, text);
  return { input, row: element(document, "label", { class: "essmail-choice" }, input, name) };
}

/**
 * Shows a marking in its policy's colours, with any privacy mark set apart.
 *
 * @param {HTMLElement} target - Has the class "essmail-compose-marking".
 * @param {?object} label - As the library describes it.
 */
export function drawMarking(target, label) {
  const document = target.ownerDocument;
  const text = label ? (label.marking ?? label.class) : "";
  const parts = [
    text && element(document, "bdi", { class: "essmail-compose-marking-text" }, text),
    label?.privacy_mark &&
      element(document, "bdi", { class: "essmail-compose-mark" }, label.privacy_mark),
  ].filter(Boolean);
  // A live region speaks whenever its children are replaced.
  if (target.textContent != parts.map(part => part.textContent).join("")) {
    target.replaceChildren(...parts);
  }
  target.title = text;
  target.style.setProperty("--essmail-color", label?.color ?? "");
  target.style.setProperty("--essmail-text-color", label?.text_color ?? "");
}

/** A drop-down list of the classes that the sender may use, under each policy. */
export class ClassMenu {
  #state = null;

  /**
   * @param {Document} document - Its owner.
   * @param {object} attributes - Those of the menulist.
   * @param {function(?{policy: string, class: string})} onPick - Null stands for no label.
   */
  constructor(document, attributes, onPick) {
    this.element = xul(document, "menulist", attributes, xul(document, "menupopup"));
    this.element.addEventListener("command", event => onPick(JSON.parse(event.target.value)));
  }

  /**
   * @param {object[]} policies - As compose.label lists them.
   * @param {?object} label - The present label, which is listed even if it is not on offer.
   */
  draw(policies, label) {
    const document = this.element.ownerDocument;
    const valueOf = (policy, name) => JSON.stringify({ policy, class: name });
    const value = label ? valueOf(label.policy, label.class) : "null";
    const state = JSON.stringify([policies, value]);
    if (state == this.#state && this.element.value == value) {
      return;
    }
    this.#state = state;

    const usable = policies.filter(policy => policy.classes.length);
    const items = [xul(document, "menuitem", { label: _("No label"), value: "null" })];
    for (const policy of usable) {
      items.push(xul(document, "menuseparator"));
      for (const { name, phrase } of policy.classes) {
        const text = usable.length > 1 ? `${policy.name} ${phrase}` : phrase;
        items.push(xul(document, "menuitem", { label: text, value: valueOf(policy.oid, name) }));
      }
    }
    if (!usable.length) {
      const text = policies.length ? _("You have no clearance yet") : _("No policy is installed");
      items.push(xul(document, "menuitem", { label: text, disabled: "true" }));
    }
    if (!items.some(item => item.getAttribute("value") == value)) {
      const text = label.class ?? label.marking;
      items.push(xul(document, "menuitem", { label: text, value, disabled: "true" }));
    }
    this.element.querySelector("menupopup").replaceChildren(...items);
    this.element.selectedItem = items.find(item => item.getAttribute("value") == value);
  }
}
