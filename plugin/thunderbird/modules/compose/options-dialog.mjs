// The dialog with all of a message's ESS options, on three tabs.

import { element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";
import { call } from "../core/library.mjs";
import { LabelEditor } from "./label-editor.mjs";
import { ReceiptEditor } from "./receipt-editor.mjs";
import { choice } from "./widgets.mjs";

function makeTabs(document, pages) {
  const panels = pages.map(({ id, content }) =>
    element(document, "div", { id, role: "tabpanel", "aria-labelledby": `${id}-tab` }, ...content)
  );
  const tabs = pages.map(({ id, title }) =>
    element(
      document,
      "button",
      { id: `${id}-tab`, type: "button", role: "tab", "aria-controls": id },
      title
    )
  );
  const select = chosen =>
    tabs.forEach((tab, index) => {
      tab.setAttribute("aria-selected", index == chosen);
      tab.tabIndex = index == chosen ? 0 : -1;
      panels[index].hidden = index != chosen;
    });
  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => select(index));
    tab.addEventListener("keydown", event => {
      const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[event.key];
      if (step) {
        const next = (index + step) % tabs.length;
        select(next);
        tabs[next].focus();
      }
    });
  });
  select(0);
  return { select, elements: [element(document, "div", { role: "tablist" }, ...tabs), ...panels] };
}

/** Opens when it is made. The options change only when the user accepts it. */
export class OptionsDialog {
  #composition;
  #dialog;
  #tabs;
  #label;
  #outer;
  #outerGroup;
  #receipts;
  #equivalents;
  #wantedEquivalents;
  #tripleWrap;
  #versionOne;
  #remember;
  #problem;

  /** @param {Composition} composition - That of the window. */
  constructor(composition) {
    const { options, stock, window } = composition;
    const { document } = window;
    const make = (...args) => element(document, ...args);
    const hint = text => make("p", { class: "essmail-hint essmail-indent" }, text);
    const box = (id, text, checked) => {
      const made = choice(document, { id, type: "checkbox" }, text);
      made.input.checked = Boolean(checked);
      return made;
    };

    this.#composition = composition;
    this.#label = new LabelEditor(document, "essmail-inner", options.label, () =>
      this.#drawEquivalents()
    );
    this.#outer = new LabelEditor(document, "essmail-outer", options.outer_label, () => {});
    this.#receipts = new ReceiptEditor(document, options.receipts, stock.envelope);
    this.#wantedEquivalents = new Set(options.equivalents);
    this.#equivalents = make("fieldset", { id: "essmail-equivalents" });
    this.#tripleWrap = box(
      "essmail-triple-wrap",
      _("Triple wrap: sign, encrypt and sign again"),
      options.triple_wrap
    );
    this.#versionOne = box(
      "essmail-version-one",
      _("Also name my certificate in the older way (version 1)"),
      options.signing_certificate_v1
    );
    this.#remember = box(
      "essmail-remember",
      _("Use for all new mail from %s", stock.identity.email)
    );
    this.#problem = make("div", {
      id: "essmail-options-problem",
      class: "essmail-problem",
      role: "alert",
    });
    this.#outerGroup = make(
      "fieldset",
      { class: "essmail-outer" },
      make(
        "legend",
        {},
        _("Outer label"),
        " ",
        make("span", { class: "essmail-hint" }, _("Optional, and visible without decrypting"))
      ),
      this.#outer.element
    );

    this.#tabs = makeTabs(document, [
      {
        id: "essmail-page-label",
        title: _("Label"),
        content: [this.#label.element, this.#equivalents],
      },
      { id: "essmail-page-receipts", title: _("Receipts"), content: [this.#receipts.element] },
      {
        id: "essmail-page-wrapping",
        title: _("Wrapping"),
        content: [
          this.#tripleWrap.row,
          hint(_("Gateways and mail lists can then check the message without decrypting it.")),
          this.#outerGroup,
          this.#versionOne.row,
          hint(_("Only for readers whose software asks for it.")),
        ],
      },
    ]);
    const cancel = make("button", { id: "essmail-options-cancel", type: "button" }, _("Cancel"));
    const accept = make(
      "button",
      { id: "essmail-options-accept", type: "button", class: "primary" },
      _("OK")
    );
    this.#dialog = make(
      "dialog",
      { id: "essmail-options", "aria-labelledby": "essmail-options-title" },
      make("h1", { id: "essmail-options-title" }, _("Label and Receipts")),
      ...this.#tabs.elements,
      this.#problem,
      make("div", { class: "essmail-buttons" }, this.#remember.row, cancel, accept)
    );

    cancel.addEventListener("click", () => this.#dialog.close());
    accept.addEventListener("click", () => this.#accept());
    this.#dialog.addEventListener("close", () => this.remove());
    this.#dialog.addEventListener("keydown", event => this.#onKey(event));
    this.#dialog.addEventListener("input", () => this.#update());
    document.body.append(this.#dialog);
    this.#label.draw();
    this.#outer.draw();
    this.#drawEquivalents();
    this.#update();
    this.#dialog.showModal();
    document.getElementById("essmail-inner-class").focus();
  }

  /** Takes it away, changing nothing. */
  remove() {
    this.#dialog.remove();
  }

  // The window's own shortcuts still work under a dialog, and Ctrl+Enter would send.
  #onKey(event) {
    const { target } = event;
    if (event.key == "Enter" && (event.ctrlKey || target.localName == "input")) {
      event.preventDefault();
      event.stopPropagation();
      if (target.type != "search") {
        this.#accept();
      }
    }
  }

  #update() {
    this.#outerGroup.hidden = !this.#tripleWrap.input.checked;
    this.#problem.textContent = "";
  }

  #drawEquivalents() {
    const document = this.#dialog.ownerDocument;
    const rows = this.#label.view.equivalents.map(({ oid, name, marking, problem }) => {
      const { row, input } = choice(document, { type: "checkbox", value: oid }, marking ?? name);
      input.checked = this.#wantedEquivalents.has(oid) && !problem;
      input.disabled = Boolean(problem);
      input.addEventListener("change", () =>
        this.#wantedEquivalents[input.checked ? "add" : "delete"](oid)
      );
      row.append(problem ? element(document, "span", { class: "essmail-hint" }, problem) : "");
      return row;
    });
    const legend = element(document, "legend", {}, _("Add equivalent labels"));
    this.#equivalents.replaceChildren(legend, ...rows);
    this.#equivalents.hidden = !rows.length;
  }

  #accept() {
    const triple_wrap = this.#tripleWrap.input.checked;
    const options = {
      label: this.#label.view.label ?? null,
      equivalents: [...this.#equivalents.querySelectorAll("input:checked")].map(each => each.value),
      receipts: this.#receipts.value,
      triple_wrap,
      outer_label: (triple_wrap && this.#outer.view.label) || null,
      signing_certificate_v1: this.#versionOne.input.checked,
    };
    if (this.#label.view.problem || (triple_wrap && this.#outer.view.problem)) {
      this.#tabs.select(this.#label.view.problem ? 0 : 2);
      return;
    }
    try {
      const request = { from: this.#composition.stock.identity.email, options };
      const { complete, problems } = call("compose.check", request).json;
      if (!complete) {
        throw new Error(problems[0]);
      }
      if (this.#remember.input.checked) {
        call("compose.set-defaults", request);
      }
    } catch (error) {
      this.#problem.textContent = error.message;
      return;
    }
    this.#dialog.close();
    this.#composition.choose(options);
  }
}
