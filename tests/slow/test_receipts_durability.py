"""No receipt is lost or doubled by a restart, a kill, a second process or a refusing server."""

import subprocess
import threading
from unittest import mock

from support import receipts_ui
from support import command, mail, paths, receipts, tools
from support.receipts import ALICE, CAROL, answer, reply, signed_request


class Durability(receipts_ui.Case):
    options = {"prefs": {"security.notification_enable_delay": 0}}

    def setUp(self):
        super().setUp()
        self.message = mail.message(signed_request())
        self.addCleanup(setattr, self.sink, "on_delivery", None)

    def test_once_across_a_restart(self):
        uri = self.tb.add(self.message)
        self.tb.open(uri)
        self.bar("sent")
        self.tb.restart()
        self.tb.open(uri)
        self.bar("sent")
        self.assert_sent(1)

    def test_killed_while_it_waits(self):
        self.tb.js("Services.io.offline = true;")
        self.tb.open(self.message, "file")
        self.bar("waiting")
        self.tb.kill()
        self.tb.start()
        receipts.openssl_verify(self.sink.wait().data, self.message)
        self.assert_sent(1)

    def test_killed_while_the_server_has_it(self):
        seen, killed = [], threading.Event()

        def lose_the_first(delivery):
            seen.append(delivery.data)
            if len(seen) == 1:
                killed.wait(120)
                raise ConnectionError

        self.sink.on_delivery = lose_the_first
        self.tb.open(self.message, "file")
        tools.wait_for(lambda: seen, "the receipt")
        # Meanwhile the command, on the same profile, leaves it to Thunderbird.
        refusal = self.profile.run("receipt", "make", self.profile.file(self.message), status=1)
        self.assertIn("being sent", refusal.stderr)
        self.tb.kill()
        killed.set()
        self.tb.start()
        self.assertEqual(self.sink.wait().data, seen[0])
        self.assert_sent(1)

    def test_thunderbird_and_the_command_make_one(self):
        written = 0
        for turn in range(6):
            message = mail.message(signed_request())
            uri = self.tb.add(message)
            words = [paths.COMMAND, *self.profile.options, "receipt", "make", "-"]
            with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                  stderr=subprocess.DEVNULL, env=command.environment()) as rival:
                opening = threading.Thread(target=self.tb.open, args=(uri,))
                opening.start()
                if turn % 2:
                    opening.join()
                written += bool(rival.communicate(message)[0])
                opening.join()
            self.bar("sent")
        self.assert_sent(6 - written)

    def test_bar_follows_a_waiting_receipt_that_the_command_takes(self):
        self.tb.js("Services.io.offline = true;")
        self.addCleanup(self.tb.js, "Services.io.offline = false;")
        self.tb.open(self.message, "file")
        self.bar("waiting")
        written = self.profile.run("receipt", "make", "-", input=self.message).stdout
        receipts.openssl_verify(written, self.message)
        self.bar("sent")
        self.assert_sent(0)

    def test_one_refused_address_does_not_hold_up_the_others(self):
        with mock.patch.object(self.sink, "unknown", {CAROL}):
            self.tb.open(mail.message(signed_request(to=[CAROL, ALICE])))
            self.ui("press", "Send Receipt")
            self.assertIn("No such user", self.bar("waiting")["text"])
        self.ui("press", "Try Now")
        self.bar("sent")
        self.assertEqual([each.recipients for each in self.sink.deliveries], [[ALICE], [CAROL]])

    def test_receipt_that_arrived_unseen_is_counted_at_the_next_start(self):
        signed = signed_request("bob")
        self.tb.open(self.tb.add(mail.message(signed, to=ALICE), "Sent"))
        self.panel("0 of 1 signed")
        self.tb.set_addon_enabled(False)
        self.assertIsNone(self.ui("panel"))
        self.tb.add(reply(answer(signed, "alice")))
        self.tb.set_addon_enabled(True)
        self.panel("1 of 1 signed")

    def test_damaged_ledger_does_not_stop_reading(self):
        self.tb.open(self.message)
        self.bar("sent")
        ledger = self.profile.path / "essmail" / "ledger.sqlite"
        whole = ledger.read_bytes()
        ledger.write_bytes(b"damaged" * 100)
        self.assertIn("Hello.", self.tb.open(mail.message(signed_request()), "tab").body)
        self.assertIn("damaged", self.bar("failed")["text"])
        self.assertEqual(ledger.read_bytes(), b"damaged" * 100)
        ledger.write_bytes(whole)
        self.ui("press", "Try Again")
        self.bar("sent")
        self.assert_sent(2)
        self.known_errors |= {line for line in self.tb.errors() if "is damaged" in line}
