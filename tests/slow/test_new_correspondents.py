"""Thunderbird stores a new signer's certificates on another thread, while the add-on uses them."""

from support import receipts_ui
from support import mail, pki
from support.receipts import signed_request

COUNT = 40


class NewCorrespondents(receipts_ui.Case):
    def test_stepping_quickly_through_their_mail(self):
        def stranger(number):
            issuer = pki.issue(f"issuer-{number}", key=pki.identity("carol"), authority=True)
            return pki.issue(f"stranger-{number}", key=pki.identity("alice"), issuer=issuer)

        for uri in [self.tb.add(mail.message(signed_request(stranger(n), opaque=n % 2 == 0)))
                    for n in range(COUNT)]:
            self.assertIn("Hello.", self.tb.open(uri).body)
        self.sink.wait(COUNT)
        self.assert_sent(COUNT)
