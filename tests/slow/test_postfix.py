"""Lists behind a private Postfix, set up with the very commands and files of docs/mail-lists.md."""

import email
import os
import re
import shutil
import smtplib
import socket
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

from support import command, ess, lists, mail, network, paths, pki, smtp, tools
from support.lists import CONFIDENTIAL, INTERNAL, labelled

network.isolate()

ALICE, BOB, CAROL, OWNER = (f"{name}@example.org" for name in
                            ("alice", "bob", "carol", "listmaster"))
STAFF, BOARD = "staff@lists.example.org", "board@lists.example.org"
TEXT = mail.text("The merger is on.")
ACCOUNTS = {"root": 0, "postfix": 64001, "postdrop": 64002, "essmail": 64003, "nobody": 65534}
# What a site has before it adds lists. All other mail is relayed to the test.
MAIN = """
compatibility_level = 3.6
myhostname = mail.example.org
mydestination =
inet_interfaces = 127.0.0.1
inet_protocols = ipv4
mynetworks = 127.0.0.0/8
relayhost = [127.0.0.1]:{port}
smtp_host_lookup = native
smtpd_peername_lookup = no
alias_maps =
"""


def printed(first_line):
    """The block of the manual that starts with this comment."""
    manual = (paths.ROOT / "docs/mail-lists.md").read_text()
    return re.search(rf"(?ms)^{re.escape(first_line)}.*?(?=^```)", manual)[0]


def identity(address):
    name = address.partition("@")[0]
    return pki.issue(name, email=address, key=pki.identity(f"list-{'ab'[address == BOARD]}"))


class Postfix:
    def __init__(self, folder, sink):
        self.folder, self.package, self.lines = folder, tools.unpack("postfix"), []
        self.members = folder / "var/lib/essmail/members"
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.install()
        self.configure(sink)
        self.syslog = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.syslog.bind(str(folder / "dev/log"))
        (folder / "dev/log").chmod(0o666)
        threading.Thread(target=self.listen, daemon=True).start()
        self.process = subprocess.Popen(
            ["unshare", "--mount", "--pid", "--fork", "--kill-child", "sh",
             Path(__file__).with_name("postfix.sh"), folder, self.package],
            env={"PATH": "/usr/sbin:/usr/bin:/sbin:/bin"}, stdout=subprocess.DEVNULL)

    def put(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, Path):
            shutil.copy(content, path)
        else:
            path.write_text(content)
        path.chmod(path.stat().st_mode | 0o444)
        return path

    def install(self):
        """Does what the packages' scripts would."""
        self.folder.chmod(0o755)
        self.put("usr/bin/essmail", paths.COMMAND)
        self.put("usr/bin/libessmail.so.1", paths.OUT / "libessmail.so")
        for program in ("postdrop", "postqueue"):
            path = self.put(f"usr/sbin/{program}", self.package / "usr/sbin" / program)
            os.chown(path, 0, ACCOUNTS["postdrop"])
            path.chmod(0o2755)
        self.put("etc/passwd", "".join(f"{name}:x:{number}:{number}::/nonexistent:/bin/sh\n"
                                       for name, number in ACCOUNTS.items()))
        self.put("etc/group", "".join(f"{name}:x:{number}:\n" for name, number in ACCOUNTS.items()))
        for name, owner in (("dev", "root"), ("var/spool/postfix", "root"),
                            ("var/lib/postfix", "postfix"), ("var/lib/essmail", "essmail")):
            (self.folder / name).mkdir(parents=True)
            os.chown(self.folder / name, ACCOUNTS[owner], ACCOUNTS[owner])

    def configure(self, sink):
        stock = (self.package / "usr/share/postfix/master.cf.dist").read_text()
        master = re.sub(r"(?m)^(\w+ +\w+ +\S+ +\S+ +)y", r"\1n", stock)
        master = re.sub(r"(?m)^smtp +inet", f"{self.port} inet", master)
        self.put("etc/postfix/master.cf", master + printed("# /etc/postfix/master.cf"))
        self.put("etc/postfix/main.cf",
                 MAIN.format(port=sink.port) + printed("# /etc/postfix/main.cf"))
        self.put("etc/postfix/dynamicmaps.cf", "")
        self.put("set-up", printed("# As the user essmail"))
        self.put("members/staff", printed("# /var/lib/essmail/members/staff"))
        self.put("keys/ca.pem", pki.identity("ca").cert)
        self.put("keys/policy.xml", paths.POLICIES / "example-company.xml")
        self.put("keys/p12-password", "\n")
        for agent in map(identity, (STAFF, BOARD)):
            self.put(f"keys/{agent.name}.p12", agent.p12)
        for name in ("bob", "carol"):
            self.put(f"keys/members/{name}.pem", pki.identity(name).cert)

    def listen(self):
        while line := self.syslog.recv(65536):
            self.lines.append(line.decode(errors="replace"))

    @property
    def log(self):
        return "\n".join(self.lines)

    def wait(self, condition, what):
        def check():
            if self.process.poll() is not None:
                raise AssertionError("Postfix did not start")
            return condition()

        try:
            tools.wait_for(check, what)
        except AssertionError as error:
            raise AssertionError(f"{error}:\n{self.log}") from None

    def post(self, entity):
        self.lines.clear()
        with smtplib.SMTP("127.0.0.1", self.port, "localhost") as client:
            client.sendmail(ALICE, [STAFF], mail.message(entity, to=STAFF))

    def holds(self, queue):
        return any(files for _, _, files in os.walk(self.folder / "var/spool/postfix" / queue))

    def is_idle(self):
        """Mail moves while we look, so each queue is looked at twice."""
        return not any(map(self.holds, ["maildrop", "incoming", "active", "deferred"] * 2))

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.syslog.shutdown(socket.SHUT_RD)
        self.syslog.close()


class BehindPostfix(command.TestCase):
    @classmethod
    def setUpClass(cls):
        if subprocess.run(["unshare", "--mount", "--pid", "--fork", "setpriv", "--reuid", "64001",
                           "true"], capture_output=True).returncode != 0:
            raise unittest.SkipTest("a private Postfix needs root, and namespaces for its mounts")
        cls.sink = cls.enterClassContext(smtp.Sink())
        folder = cls.enterClassContext(tempfile.TemporaryDirectory(prefix="essmail-"))
        cls.postfix = Postfix(Path(folder), cls.sink)
        cls.addClassCleanup(cls.postfix.stop)
        cls.postfix.wait(lambda: "daemon started" in cls.postfix.log, "Postfix")

    def setUp(self):
        super().setUp()
        self.sink.deliveries.clear()
        (self.postfix.members / "board").write_text(f"{BOB}\n")

    def inboxes(self, count):
        """What each address has got, once `count` messages have come and no more are on the way."""
        self.postfix.wait(lambda: len(self.sink.deliveries) >= count and self.postfix.is_idle(),
                          "the mail")
        found = {}
        for delivery in self.sink.deliveries:
            for recipient in delivery.recipients:
                found.setdefault(recipient, []).append(delivery)
        return found

    def post(self, classification):
        self.postfix.post(mail.triple_wrap(TEXT, labelled(classification), to=[identity(STAFF)]))

    def wait_logged(self, text):
        self.postfix.wait(lambda: text in self.postfix.log, text)

    def assert_opens(self, who, delivery, via):
        report = lists.clear(self.make_profile(who, certificates=[identity(STAFF)]),
                             "SECRET").read(delivery.data)
        self.assertEqual((report["access"], report["author"], report["via"], report["content"]),
                         ("allow", ALICE, via, TEXT))
        self.assertEqual(mail.verify(mail.decrypt(mail.verify(delivery.data), who)), TEXT)
        self.assertEqual(delivery.sender, OWNER)

    def test_cleared_members_of_nested_lists_can_open_it(self):
        self.post(INTERNAL)
        inboxes = self.inboxes(2)
        self.assertEqual({who: len(got) for who, got in inboxes.items()}, {BOB: 1, CAROL: 1})
        self.assert_opens("carol", inboxes[CAROL][0], [STAFF])
        self.assert_opens("bob", inboxes[BOB][0], [STAFF, BOARD])
        self.assertEqual(email.message_from_bytes(inboxes[BOB][0].data).get_all("List-Id"),
                         ["<board.lists.example.org>"])

    def test_an_uncleared_member_gets_nothing(self):
        (self.postfix.members / "board").write_text(f"{BOB}\n{CAROL}\n")
        self.post(CONFIDENTIAL)
        inboxes = self.inboxes(1)
        (delivery,) = inboxes.pop(BOB)
        self.assertEqual(inboxes, {})
        self.assert_opens("bob", delivery, [STAFF, BOARD])
        self.assertRaises(AssertionError, mail.decrypt, mail.verify(delivery.data), "carol")
        for name in (STAFF, BOARD):
            self.wait_logged(f"{name}: Skipped {CAROL} (not-cleared)")

    def test_lists_subscribed_to_each_other_stop(self):
        (self.postfix.members / "board").write_text(f"{BOB}\n{STAFF}\n")
        self.post(INTERNAL)
        inboxes = self.inboxes(4)
        self.assertEqual({who: len(got) for who, got in inboxes.items()},
                         {BOB: 1, CAROL: 1, OWNER: 2})
        for bounce_or_alert in inboxes[OWNER]:
            self.assertIn(b"Mail loop", bounce_or_alert.data)

    def test_a_bounce_holds_no_content(self):
        unknown = mail.Signer("alice", [ess.security_label("2.999.1", 1)])
        self.postfix.post(mail.sign(TEXT, unknown))
        inboxes = self.inboxes(1)
        (bounce,) = inboxes.pop(ALICE)
        self.assertEqual(inboxes, {})
        self.assertIn(b"unknown-policy", bounce.data)
        self.assertNotIn(b"merger", bounce.data)

    def test_mail_waits_while_the_set_up_is_broken(self):
        (self.postfix.members / "board").unlink()
        self.post(CONFIDENTIAL)
        self.postfix.wait(lambda: self.postfix.holds("deferred"), "the mail to be deferred")
        (self.postfix.members / "board").write_text(f"{BOB}\n")
        with smtplib.SMTP("127.0.0.1", self.postfix.port, "localhost") as client:
            client.ehlo()
            self.assertEqual(client.docmd("ETRN", "lists.example.org")[0], 250)
        (delivery,) = self.inboxes(1)[BOB]
        self.assert_opens("bob", delivery, [STAFF, BOARD])
