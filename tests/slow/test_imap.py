"""Refused content has no way out of an IMAP account."""

from support import imap, reader, ways_out


class OnTheServerOnly(ways_out.Routes, reader.TestCase):
    keep_copies = False

    @classmethod
    def options(cls):
        cls.server = cls.enterClassContext(imap.Server())
        return super().options()

    def setUp(self):
        super().setUp()
        if "inbox" not in vars(type(self)):
            type(self).inbox = self.route("addImapAccount", self.server.port, self.keep_copies)

    def deliver(self, message):
        self.server.deliver(message)
        return self.route("fetchNew", self.inbox)


class WithOfflineCopies(OnTheServerOnly):
    keep_copies = True
    shapes = ("clear-signed", "triple-wrapped", "under a footer")
