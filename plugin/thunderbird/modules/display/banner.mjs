// The banner. It is part of Thunderbird's header, above the sender, where mail cannot draw.

import { addStyleSheet, element } from "../core/dom.mjs";
import { Hooks } from "../core/hooks.mjs";
import { _ } from "../core/i18n.mjs";
import { watchDisplay } from "./current.mjs";

const hooks = new Hooks();
const removers = new Map();

/** The label of the message as a whole. That of one part must not seem to cover the rest. */
function ownLabel({ label }) {
  return label?.scope == "message" ? label : null;
}

/** The lines under the marking, each as [kind, text]. */
function remarks(report) {
  const lines = [];
  const { translated } = report.label ?? {};
  if (translated) {
    const text = _("Translated from the policy %s by %s.", translated.from_policy, translated.by);
    lines.push(["note", text]);
  }
  for (const marking of new Set(report.parts.map(part => part.marking).filter(Boolean))) {
    lines.push(["note", _("Contains a part marked %s.", marking)]);
  }
  if (report.via.length) {
    const lists = report.via.join(", ");
    lines.push([
      "note",
      report.author ? _("From %s via %s", report.author, lists) : _("Sent via %s", lists),
    ]);
  }
  for (const text of new Set(report.explanations.map(explanation => explanation.text))) {
    lines.push([report.access == "deny" ? "refusal" : "warning", text]);
  }
  return lines;
}

function status({ access, withheld }) {
  if (access != "deny") {
    return null;
  }
  return withheld == "parts" ? _("Partly withheld") : _("Content withheld");
}

function load(name) {
  return ChromeUtils.importESModule(`chrome://essmail/content/modules/${name}.mjs`);
}

function button(document, id, text, action) {
  const made = element(document, "button", { id, type: "button" }, text);
  made.addEventListener("click", action);
  return made;
}

function buttons(shown) {
  const { document } = shown.window;
  const { translator, layers, parts } = shown.report;
  return [
    translator &&
      button(document, "essmail-review-translator", _("Review Translator…"), () =>
        load("settings/open").openSettings({ translator })
      ),
    layers.length + parts.length > 0 &&
      button(document, "essmail-details-button", _("Details"), () =>
        load("display/details").showDetails(shown)
      ),
  ];
}

function build(shown, lines) {
  const label = ownLabel(shown.report);
  const make = (...args) => element(shown.window.document, ...args);
  const state = status(shown.report);
  const strip = make(
    "div",
    { class: "essmail-strip" },
    label && make("bdi", { id: "essmail-marking" }, label.marking),
    label?.privacy_mark && make("bdi", { id: "essmail-privacy-mark" }, `“${label.privacy_mark}”`),
    state && make("span", { id: "essmail-status" }, state)
  );
  if (label?.color) {
    strip.style.backgroundColor = label.color;
    strip.style.color = label.text_color;
  }
  const text = make(
    "div",
    { class: "essmail-remarks" },
    ...lines.map(([kind, line]) =>
      make("p", { class: `essmail-${kind}`, role: kind == "note" ? "note" : "alert" }, line)
    )
  );
  const actions = make("div", { class: "essmail-actions" }, ...buttons(shown));
  const attributes = { id: "essmail-banner", "aria-label": _("Security label") };
  if (!strip.hasChildNodes()) {
    return make("section", attributes, make("div", { class: "essmail-strip" }, text, actions));
  }
  strip.append(actions);
  return make("section", attributes, strip, lines.length > 0 && text);
}

function show(shown) {
  const { window, report } = shown;
  const lines = remarks(report);
  if (!ownLabel(report) && !lines.length) {
    return;
  }
  const removeSheet = addStyleSheet(window, "display/banner.css");
  const banner = build(shown, lines);
  window.document.getElementById("messageHeader").prepend(banner);
  removers.set(window, () => {
    banner.remove();
    removeSheet();
  });
}

function clear(window) {
  removers.get(window)?.();
  removers.delete(window);
}

/** Begins to show banners. */
export function start() {
  hooks.add(() => [...removers.keys()].forEach(clear));
  hooks.add(watchDisplay({ onVerdict: show, onClear: clear }));
}

/** Removes them. */
export const stop = hooks.remove;
