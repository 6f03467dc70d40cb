"""Thunderbird stores a new signer's certificates on another thread, while the add-on uses them."""

from support import receipts_ui
from support import mail, pki
from support.receipts import signed_request

COUNT = 20


def strangers(first):
    """Requests from signers, and under authorities, that the profile has never seen."""
    for number in range(first, first + COUNT):
        issuer = pki.issue(f"issuer-{number}", key=pki.identity("carol"), authority=True)
        signer = pki.issue(f"stranger-{number}", key=pki.identity("alice"), issuer=issuer)
        yield mail.message(signed_request(signer, opaque=number % 2 == 0))


class NewCorrespondents(receipts_ui.Case):
    def assert_all_answered(self):
        self.sink.wait(COUNT)
        self.assert_sent(COUNT)

    def test_stepping_quickly_through_their_mail(self):
        for uri in [self.tb.add(message) for message in strangers(0)]:
            self.assertIn("Hello.", self.tb.open(uri).body)
        self.assert_all_answered()

    def test_opening_it_while_the_worker_reads_it(self):
        for uri in [self.tb.add(message) for message in strangers(COUNT)]:
            self.tb.js("""
                const bytes = await tb.module("core/bytes").messageBytes(args[0]);
                let opened = false;
                const opening = tb.open(args[0], "pane").finally(() => (opened = true));
                const read = () =>
                  tb.module("core/library").callInWorker("read", { decrypt: "no" }, bytes);
                while (!opened) {
                  await Promise.all(Array.from({ length: 30 }, read));
                }
                await opening;""", uri)
        self.assert_all_answered()
