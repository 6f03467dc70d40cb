"""Composing when essmail itself is in trouble."""

import zipfile

from support import compose, mail, paths, sealed


class DamagedSettings(compose.TestCase):
    def test_labelled_mail_is_stopped_and_saved_while_plain_mail_leaves(self):
        window = self.compose().pick("INTERNAL")
        (self.profile.path / "essmail" / "settings.ini").write_text("not a key file")
        self.assert_stopped(window, "settings.ini")
        draft = sealed.open_with_openssl(self.tb.source(window.save()), "alice")
        self.assertEqual(draft.layers, ["enveloped"])
        self.compose().send()
        self.assertEqual(self.sent().layers, [])


class WithoutTheLibrary(compose.TestCase):
    @classmethod
    def prepare(cls, profile):
        broken = cls.folder / "broken.xpi"
        with zipfile.ZipFile(paths.XPI) as source, zipfile.ZipFile(broken, "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(b"libgmime-3", b"libgnone-3"))
        cls.thunderbird_options = {"addon": broken}

    def test_plain_replies_leave_and_mail_that_may_be_labelled_is_questioned(self):
        for content, headers in [(sealed.labelled("SECRET"), {}),
                                 (mail.text(), {"X-Essmail-Draft": "e30="})]:
            uri = self.receive(content, "Drafts", headers=headers)
            window = self.compose("ForwardAsAttachment", uri, to="bob@example.org")
            self.assert_stopped(window, "is not known", "libgnone", answers=[False])
        window = self.compose("Reply", self.receive(mail.text()))
        window.save()
        window.send()
