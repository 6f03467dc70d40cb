"""The ledger survives full disks and kills, and is left alone when it cannot be used."""

import itertools
import resource
import signal
import sqlite3
import subprocess
from contextlib import closing

from support import cms, command, ess, mail, paths, receipts
from support.receipts import ALICE, BOB, signed_request

PAGE = 4096


class Ledger(command.TestCase):
    def setUp(self):
        super().setUp()
        self.bob = self.make_profile("bob")
        self.ledger = self.bob.path / "essmail" / "ledger.sqlite"
        self.answered, self.fresh = (self.bob.file(mail.message(signed_request())) for _ in "12")
        self.bob.run("receipt", "make", self.answered)

    def query(self, sql):
        with closing(sqlite3.connect(self.ledger)) as database, database:
            return database.execute(sql).fetchall()

    def make(self, message, *wrapper, **options):
        words = [*wrapper, paths.COMMAND, *self.bob.options, "receipt", "make", message]
        return subprocess.run(words, env=command.environment(), stderr=subprocess.PIPE,
                              **{"stdout": subprocess.PIPE} | options)

    def assert_left_alone(self, cause):
        before = self.ledger.read_bytes()
        for words in (["make", self.fresh], ["decline", self.fresh], ["list"]):
            result = self.bob.run("receipt", *words, status=3)
            self.assertEqual(result.stdout, b"")
            self.assertIn(cause, result.stderr)
            self.assertIn(str(self.ledger), result.stderr)
        report = self.bob.read(self.fresh)
        self.assertEqual(report["access"], "allow")
        self.assertIn(b"Hello.", report["content"])
        self.assertEqual(self.ledger.read_bytes(), before)
        return report["receipt"]

    def test_newer(self):
        self.query("PRAGMA user_version = 2")
        plan = self.assert_left_alone("newer release")
        self.assertEqual((plan["action"], plan["reason"]), ("none", "fault"))

    def test_damaged(self):
        whole = self.ledger.read_bytes()
        for damaged in (b"not a database" * 100, whole[:len(whole) // 2],
                        whole[:-PAGE] + b"\xff" * PAGE,
                        whole[:9 * PAGE] + bytes(PAGE) + whole[10 * PAGE:]):
            self.ledger.write_bytes(damaged)
            self.assert_left_alone("damaged")

    def test_someone_elses_database(self):
        self.ledger.unlink()
        self.query("CREATE TABLE notes (text)")
        self.assert_left_alone("damaged")

    def test_is_private(self):
        self.assertEqual(self.ledger.stat().st_mode & 0o077, 0)

    def test_holds_nothing_decrypted(self):
        asking = ess.receipt_request([BOB], identifier=b"secret identifier")
        inner = mail.sign(mail.text("Attack at dawn"), cms.Signer("bob", [asking]), opaque=True)
        receipt = receipts.answer(inner, "alice")
        self.bob.run("receipt", "check", self.bob.file(receipts.encrypted(receipt, "alice", "bob")),
                     "--original",
                     self.bob.file(mail.message(mail.encrypt(inner), sender=BOB, to=ALICE)))
        stored = self.ledger.read_bytes()
        self.assertEqual(self.query("SELECT signer FROM receipt"), [(ALICE,)])
        signature = cms.signer_infos(mail.content_info(inner))[0].find(0x04).content
        for secret in (b"dawn", b"secret identifier", signature[:16], receipt.splitlines()[6]):
            self.assertNotIn(secret, stored)

    def test_receipt_that_could_not_be_written_is_given_again(self):
        with open("/dev/full", "wb") as full:
            self.assertEqual(self.make(self.fresh, stdout=full).returncode, 3)
        self.assertIn("waiting to be sent", self.bob.run("receipt", "list").text)
        receipts.openssl_verify(self.make(self.fresh).stdout, self.fresh.read_bytes())
        self.assertEqual(self.make(self.fresh).returncode, 1)

    def assert_recovers(self, interrupted):
        """Nothing earlier is forgotten, and the receipt is not lost or made anew."""
        self.assertEqual(self.bob.read(self.answered)["receipt"]["reason"], "answered")
        again = self.make(self.fresh)
        self.assertEqual(len({interrupted.stdout, again.stdout} - {b""}), 1, again.stderr)
        self.assertEqual(self.query("PRAGMA integrity_check"), [("ok",)])

    def test_full_disk(self):
        whole = self.ledger.read_bytes()
        for limit in range(0, len(whole), 3 * PAGE):
            self.ledger.write_bytes(whole)
            failed = self.make(self.fresh, preexec_fn=lambda: resource.setrlimit(
                resource.RLIMIT_FSIZE, (limit, limit)))
            self.assertEqual(failed.returncode, 3)
            self.assertIn(b"check the disk", failed.stderr)
            self.assert_recovers(failed)

    def test_killed_while_writing(self):
        whole = self.ledger.read_bytes()
        for call, step in (("pwrite64", 7), ("unlink", 1)):
            for turn in itertools.count(1, step):
                self.ledger.write_bytes(whole)
                killed = self.make(self.fresh, "strace", "-o", "/dev/null",
                                   "-E", "LSAN_OPTIONS=detect_leaks=0",
                                   "-e", f"inject={call}:signal=KILL:when={turn}")
                if killed.returncode != -signal.SIGKILL:
                    break
                self.assert_recovers(killed)
            self.assertEqual(killed.returncode, 0, killed.stderr)
            self.assertGreater(turn, 2 * step)
