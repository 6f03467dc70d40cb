"""A day's use of the command, for its exit statuses and the shape of its JSON."""

from support import command, ess, mail, pki
from support.cms import Signer

POLICY = "1.3.6.1.4.1.32473.1"


def labelled(classification, *attributes):
    label = ess.security_label(POLICY, classification, privacy_mark="Mark")
    return mail.message(mail.triple_wrap(mail.text(), Signer("alice", [label, *attributes])))


def play(folder):
    """Returns (command, case, command.Result) for each step."""
    steps = []

    def step(profile, name, case, *arguments):
        result = profile.run(*name.split(), *(profile.file(a) for a in arguments), status=None)
        steps.append((name, case, result))
        return result.stdout

    alice, bob, agent = (command.Profile(folder / who, who) for who in ("alice", "bob", "list-a"))
    clearance = ["--policy", "EXAMPLE", "--up-to", "INTERNAL"]
    for who in (alice, bob, agent):
        step(who, "policy add", "good", "example-company")
        step(who, "clearance set", "good", *clearance, "--category", "Data=FINANCE")
        step(who, "clearance set", "for another", *clearance, "--for", "bob@example.org")
    step(bob, "policy add", "broken", b"<SPIF")
    step(bob, "policy show", "good", "EXAMPLE", "--json")
    step(bob, "label show", "good", ess.label(POLICY, 20), "--json")
    step(bob, "label show", "not in the policy", ess.label(POLICY, 21), "--json")
    step(bob, "trust add", "good", "--cert", pki.identity("carol").cert, "--from", "1.2.3",
         "--to", "EXAMPLE")
    step(bob, "config set", "good", "receipts", "auto")
    step(bob, "config get", "unknown key", "nonsense")
    for name in ("policy list", "clearance list", "trust list", "config list", "doctor"):
        step(bob, name, "good", "--json")

    step(bob, "read", "allowed", "--json", labelled(
        20, ess.receipt_request(), ess.content_hints(description="Hint"),
        ess.content_identifier(b"this"), ess.content_reference(b"that", b"signature"),
        ess.equivalent_labels(ess.label("1.2.3", 1)), ess.signing_certificate("alice")))
    history = ess.ml_expansion_history(ess.ml_data("list-a", "instead-of", ["carol@example.org"]))
    step(bob, "read", "from a list", "--json",
         mail.message(mail.triple_wrap(mail.text(), outer=Signer("list-a", [history]))))
    step(bob, "read", "refused", "--json", labelled(40))
    step(bob, "read", "no such file", folder / "absent")
    step(bob, "read", "unknown option", "--nonsense")

    label = ["--policy", "EXAMPLE", "--class", "INTERNAL"]
    sealed = step(alice, "seal", "good", mail.message(), *label, "--triple-wrap",
                  "--request-receipt", "all")
    step(alice, "seal", "not cleared", mail.message(), "--policy", "EXAMPLE", "--class", "SECRET")
    receipt = step(bob, "receipt make", "due", sealed)
    step(bob, "receipt make", "again", sealed)
    step(alice, "receipt check", "valid", receipt, "--json")
    step(alice, "receipt check", "for other mail", receipt, "--original",
         mail.message(mail.sign(mail.text(), Signer("alice", [ess.receipt_request()]))))
    step(alice, "receipt list", "good", "--json")

    post = mail.message(mail.triple_wrap(mail.text(), to=["list-a"]), to="list-a@example.org")
    members = ["--as", "list-a@example.org", "--stdout", "--members", b"bob@example.org\n"]
    step(agent, "list expand", "good", post, *members)
    step(agent, "list expand", "no members file", post, *members[:-1], folder / "absent")
    step(agent, "list expand", "bad signature",
         mail.message(mail.sign(mail.text(), Signer(broken=True))), *members)
    step(agent, "list expand", "no list named", post)
    return steps
