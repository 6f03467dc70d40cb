// A report of the `read` operation, as headings and lists of facts.

import { element } from "../core/dom.mjs";
import { _ } from "../core/i18n.mjs";

function decision({ access, withheld }) {
  if (access == "deny") {
    return withheld == "parts"
      ? _("Part of the content is withheld")
      : _("The content is withheld");
  }
  return access == "warn" ? _("The content is shown, with a warning") : _("The content is shown");
}

/** An allowed message has no finding to explain it. */
function reasonToAllow({ label, layers, parts }) {
  return label || layers.some(layer => layer.label) || parts.some(part => part.label)
    ? _("Every security label is verified and within your clearance.")
    : _("There is no security label.");
}

function layerName(type) {
  const names = {
    signed: _("Signature"),
    enveloped: _("Encryption"),
    "auth-enveloped": _("Authenticated encryption"),
    encrypted: _("Encryption with a pre-shared key"),
    digested: _("Digest"),
    authenticated: _("Message authentication code"),
  };
  return names[type] ?? type;
}

function formatTime(iso) {
  const date = new Date(iso ?? NaN);
  const format = new Services.intl.DateTimeFormat(undefined, {
    dateStyle: "long",
    timeStyle: "long",
  });
  return isNaN(date) ? iso : format.format(date);
}

function addresses(names) {
  return names.map(name => name ?? _("(no address)")).join(", ");
}

/** A label by its numbers: without a verified signer and the policy, it has no marking. */
function rawLabel({ policy, classification }) {
  return classification === null
    ? _("Policy %s, no class", policy)
    : _("Policy %s, class %d", policy, classification);
}

function listEntry({ list, time, receipt_policy: policy, receipts_to: to }) {
  const receipts = {
    none: _("It asks that no receipts be sent."),
    "instead-of": _("It asks that receipts go to %s instead.", addresses(to)),
    "in-addition-to": _("It asks that receipts also go to %s.", addresses(to)),
  };
  const entry = _("Expanded by %s on %s.", list ?? _("an unknown list"), formatTime(time));
  return [entry, receipts[policy]].filter(Boolean).join(" ");
}

function receiptRequest({ from, list, to }) {
  if (from == "list") {
    return _("From %s, to %s", addresses(list), addresses(to));
  }
  return from == "all"
    ? _("From all recipients, to %s", addresses(to))
    : _("From first-tier recipients, to %s", addresses(to));
}

/** Builds the elements for one document. */
class Writer {
  constructor(document) {
    this.make = (...args) => element(document, ...args);
  }

  /** Rows are [name, value or values]. Those with no value are left out. */
  facts(rows) {
    const items = rows.flatMap(([name, value]) => {
      const values = [value].flat().filter(Boolean);
      const cells = values.map(each => this.make("dd", {}, this.make("bdi", {}, each)));
      return cells.length ? [this.make("dt", {}, name), ...cells] : [];
    });
    return items.length ? this.make("dl", {}, ...items) : null;
  }

  section(level, title, ...children) {
    const heading = this.make(`h${Math.min(level, 6)}`, {}, title);
    return this.make("section", { role: "group", "aria-label": title }, heading, ...children);
  }

  problem(text) {
    return this.make("span", { class: "problem" }, text);
  }

  labelRows(label) {
    if (!label) {
      return [];
    }
    const { translated } = label;
    const marking = this.make("span", { class: "marking" }, label.marking);
    marking.style.backgroundColor = label.color;
    marking.style.color = label.text_color;
    return [
      [_("Security label"), marking],
      [_("Security policy"), `${label.policy_name} (${label.policy})`],
      [_("Privacy mark"), label.privacy_mark],
      [_("Original policy"), translated?.from_policy],
      [_("Translated by"), translated?.by],
    ];
  }

  attributeRows({ attributes, faults, verified }) {
    const label = attributes.eSSSecurityLabel;
    return [
      [verified ? _("Label as signed") : _("Unverified label"), label && rawLabel(label)],
      [_("Equivalent labels"), attributes.equivalentLabels?.map(rawLabel)],
      [_("List history"), attributes.mlExpansionHistory?.map(listEntry)],
      [
        _("Receipts requested"),
        attributes.receiptRequest && receiptRequest(attributes.receiptRequest),
      ],
      [_("Content hint"), attributes.contentHints?.description],
      [
        _("Unusable attributes"),
        Object.entries(faults).map(([name, cause]) => this.problem(`${name}: ${cause}`)),
      ],
    ];
  }

  signer(signer, level, countersigns = false) {
    const name = signer.email ?? signer.subject ?? _("an unknown signer");
    const signed = signer.verified
      ? _("Signed by %s", name)
      : _("Unverified signature of %s", name);
    return this.section(
      level,
      countersigns ? _("Countersignature of %s", name) : signed,
      this.facts([
        [_("Status"), signer.verified ? signer.status_text : this.problem(signer.status_text)],
        [_("Signing time"), formatTime(signer.signing_time)],
        [_("Certificate"), signer.subject],
        [_("Issued by"), signer.issuer],
        [_("SHA-256 fingerprint"), signer.fingerprint],
        ...this.attributeRows(signer),
      ]),
      ...signer.countersigners.map(each => this.signer(each, level + 1, true))
    );
  }

  layer(layer, index, count, level) {
    return this.section(
      level,
      _("Layer %d of %d: %s", index + 1, count, layerName(layer.type)),
      this.facts([...this.labelRows(layer.label), ...this.attributeRows(layer)]),
      ...layer.signers.map(signer => this.signer(signer, level + 1))
    );
  }

  message(report, level) {
    const { layers, parts, explanations } = report;
    const reasons = explanations.length
      ? [...new Set(explanations.flatMap(({ text, advice }) => [text, advice]))]
      : [reasonToAllow(report)];
    return [
      ...reasons.filter(Boolean).map(text => this.make("p", {}, text)),
      this.facts([
        ...(report.label?.scope == "part" ? [] : this.labelRows(report.label).slice(0, 1)),
        [_("Verified author"), layers.length > 0 && (report.author ?? _("None"))],
        [_("Via"), report.via],
      ]),
      layers.length > 1 && this.make("p", {}, _("The layers run from the outside in.")),
      ...layers.map((layer, index) => this.layer(layer, index, layers.length, level)),
      !report.complete &&
        this.make("p", {}, _("Reading stopped here. There may be more layers and labels inside.")),
      ...parts.map((part, index) => this.part(part, index, level)),
    ].filter(Boolean);
  }

  part(part, index, level) {
    const title = part.attached
      ? _("Part %d, an attached message", index + 1)
      : _("Part %d, inside the body", index + 1);
    const verdict = this.make("p", {}, this.make("strong", {}, decision(part)));
    return this.section(level, title, verdict, ...this.message(part, level + 1));
  }
}

/**
 * @param {Document} document - The owner of the result.
 * @param {object} report - As the `read` operation gives it.
 * @returns {Element[]} The decision and its reasons, then each layer and each signed part.
 */
export function describe(document, report) {
  const writer = new Writer(document);
  return [writer.make("h1", {}, decision(report)), ...writer.message(report, 2)];
}
