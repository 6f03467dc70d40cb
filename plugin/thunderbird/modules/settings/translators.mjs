// The settings page's translators. None becomes trusted without a review of its fingerprint.

import { _ } from "../core/i18n.mjs";
import { call } from "../core/library.mjs";
import { attempt, pickFile, showDialog } from "./dialogs.mjs";
import { change } from "./state.mjs";
import { policyTitle } from "./widgets.mjs";

function describe(ui, translator) {
  return ui.facts([
    [_("Address:"), translator.email],
    [_("Subject:"), translator.subject],
    [_("Issuer:"), translator.issuer],
    [_("From policy:"), policyTitle(translator.from_name, translator.from)],
    [_("To policy:"), policyTitle(translator.to_name, translator.to)],
    [_("SHA-256 fingerprint:"), ui.fingerprint(translator.fingerprint)],
  ]);
}

/** All that is shown comes from the certificate that would be trusted, not from the message. */
function review(ui, certificate, from, to) {
  const facts = call("trust.review", { from, to }, certificate).json;
  const title = _("Review a Translator");
  const body = [
    ui.text(
      _(
        "If you trust this certificate, its holder decides what the labels of the first " +
          "policy mean in the second, and so which of that mail you are shown."
      )
    ),
    describe(ui, facts),
    ui.text(
      facts.problem &&
        _("Its translations count only where its signature verifies. %s", facts.problem),
      "warning"
    ),
    ui.text(
      facts.from_installed &&
        _(
          "The original policy is installed, so its labels are read as they are and " +
            "translations are not used."
        ),
      "warning"
    ),
  ];
  if (facts.trusted) {
    showDialog(ui, {
      title,
      body: [...body, ui.text(_("This translator is trusted already."), "notice")],
    });
    return;
  }
  if (!call("config.list").json.may_add.translators) {
    showDialog(ui, {
      title,
      body: [...body, ui.lock(_("Only your administrator chooses translators"))],
    });
    return;
  }

  const compared = ui.choice(
    _(
      "I have compared this fingerprint with one that my security officer or its " +
        "holder gave me, other than by this mail."
    ),
    { id: "fingerprint-compared", required: true }
  );
  const accept = showDialog(ui, {
    title,
    body: [...body, compared],
    accept: _("Trust This Translator"),
    onAccept: () =>
      change(
        "trust.add",
        { from: facts.from, to: facts.to, fingerprint: facts.fingerprint },
        certificate
      ),
  });
  accept.disabled = true;
  compared.addEventListener("change", () => (accept.disabled = !compared.control.checked));
}

/**
 * Opens the review of the signer of a message.
 *
 * @param {Widgets} ui - The page's widgets.
 * @param {{certificate: string, from: string, to: string}} translator - From the report.
 */
export function reviewFromMessage(ui, { certificate, from, to }) {
  attempt(ui, _("The Translator Was Not Added"), () =>
    review(ui, Uint8Array.fromBase64(certificate), from, to)
  );
}

function choosePolicies(ui, state, certificate) {
  const from = ui.make("input", { id: "translator-from", type: "text", autofocus: "" });
  const to = ui.select(
    "translator-to",
    state.usable.map(each => [each.oid, each.name])
  );
  showDialog(ui, {
    title: _("Add a Translator"),
    body: [
      ui.field(
        _("Policy of the original labels (its OID, or a name that your policy knows)"),
        from
      ),
      ui.field(_("Policy that they are translated into"), to),
    ],
    accept: _("Review…"),
    onAccept: () => review(ui, certificate, from.value.trim(), to.value),
  });
}

function add(ui, state) {
  return attempt(ui, _("The Translator Was Not Added"), async () => {
    const file = await pickFile(
      ui,
      _("Choose the Translator's Certificate"),
      _("Certificates"),
      "*.pem; *.crt; *.cer; *.der"
    );
    return file && choosePolicies(ui, state, file);
  });
}

function card(ui, translator) {
  const { fingerprint, from, to } = translator;
  const title = translator.email ?? translator.subject ?? _("Translator");
  const pair = [policyTitle(translator.from_name, from), policyTitle(translator.to_name, to)];
  const remove = () =>
    showDialog(ui, {
      title: _("Stop Trusting This Translator?"),
      body: [describe(ui, translator)],
      accept: _("Remove"),
      onAccept: () => change("trust.remove", { fingerprint, from, to }),
    });
  return ui.card(
    title,
    [
      ui.text(_("Translator from %s to %s", ...pair)),
      ui.text(ui.fingerprint(fingerprint), "hint"),
      ui.text(
        !translator.in_force && `${_("Not in force:")} ${_("The list of translators is locked.")}`,
        "warning"
      ),
    ],
    translator.locked
      ? ui.lock()
      : ui.button(`remove-translator-${fingerprint}-${from}-${to}`, _("Remove…"), remove, title)
  );
}

/**
 * @param {Widgets} ui - The page's widgets.
 * @param {object} state - From `readState`.
 * @returns {HTMLElement} The section.
 */
export function translatorSection(ui, state) {
  const button = ui.button("translators-add", _("Add a Translator…"), () => add(ui, state));
  button.disabled = !state.usable.length;
  return ui.section(
    "translators",
    _("Trusted Translators"),
    ui.text(
      _(
        "Mail from another organisation may carry an equivalent label in your policy. " +
          "It counts only if you trust the signer to translate between those two " +
          "policies."
      ),
      "hint"
    ),
    ui.cards(state.translators.map(each => card(ui, each))) ??
      ui.text(_("No translator is trusted.")),
    state.mayAdd.translators
      ? ui.actions(button)
      : ui.lock(_("Only your administrator chooses translators"))
  );
}
