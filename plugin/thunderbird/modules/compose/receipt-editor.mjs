// The controls for a receipt request: who is asked, and where the receipts go.

import { element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";
import { choice } from "./widgets.mjs";

function split(text) {
  return text.split(/[\s,;]+/).filter(Boolean);
}

/** Edits the "receipts" option. */
export class ReceiptEditor {
  #kinds;
  #recipients;
  #others;
  #to;
  #list;

  /**
   * @param {Document} document - Its owner.
   * @param {?object} request - What it starts with.
   * @param {{from: string, to: string[], bcc: string[]}} envelope - The message's addresses.
   */
  constructor(document, request, { from, to, bcc }) {
    const make = (...args) => element(document, ...args);
    const field = (id, name, attributes) => {
      const input = make("input", { id, type: "text", ...attributes });
      return {
        input,
        row: make("div", { class: "essmail-line" }, make("label", { for: id }, name), input),
      };
    };
    const kinds = {
      "": _("Nobody"),
      all: _("All recipients"),
      "first-tier": _("Direct recipients, but not the members of mail lists"),
      list: _("Chosen recipients"),
    };
    this.#kinds = Object.entries(kinds).map(([value, text]) => {
      const kind = choice(document, { type: "radio", name: "essmail-receipts-from", value }, text);
      kind.input.checked = value == (request?.from ?? "");
      return kind;
    });

    const addresses = [...new Set([...to, ...bcc])];
    const asked = request?.list ?? [];
    this.#recipients = addresses.map(value => {
      const recipient = choice(document, { type: "checkbox", value }, value);
      recipient.input.checked = asked.includes(value);
      return recipient;
    });
    this.#others = field("essmail-receipts-others", _("Other addresses"), {});
    this.#others.input.value = asked.filter(each => !addresses.includes(each)).join(", ");
    this.#to = field("essmail-receipts-to", _("Send the receipts to"), {
      placeholder: from,
      "aria-describedby": "essmail-receipts-hint",
    });
    this.#to.input.value = request?.to?.join(", ") ?? "";

    this.#list = make(
      "div",
      {
        id: "essmail-receipts-list",
        class: "essmail-indent",
        role: "group",
        "aria-label": kinds.list,
      },
      ...this.#recipients.map(each => each.row),
      this.#others.row
    );
    this.element = make(
      "div",
      {},
      make(
        "fieldset",
        {},
        make("legend", {}, _("Ask for a signed receipt from")),
        ...this.#kinds.map(each => each.row),
        this.#list
      ),
      this.#to.row,
      make(
        "p",
        { id: "essmail-receipts-hint", class: "essmail-hint" },
        _("Up to 16 addresses, with commas between them. Leave it empty to get them yourself.")
      )
    );
    this.element.addEventListener("input", () => this.#enable());
    this.#enable();
  }

  /** The request as it stands, or null. */
  get value() {
    const checked = choices => choices.map(each => each.input).filter(input => input.checked);
    const from = checked(this.#kinds)[0]?.value;
    const list = [
      ...checked(this.#recipients).map(input => input.value),
      ...split(this.#others.input.value),
    ];
    return from
      ? { from, list: from == "list" ? list : [], to: split(this.#to.input.value) }
      : null;
  }

  #enable() {
    const { value } = this;
    this.#list.hidden = value?.from != "list";
    this.#to.input.disabled = !value;
  }
}
