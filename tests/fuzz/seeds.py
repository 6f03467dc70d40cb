"""The inputs that each fuzz target starts from. All are made here."""

import re

from support import clearance, cms, der, envelopes, ess, forms, mail, paths, pki
from support.cms import Signer
from support.tools import openssl

POLICY = clearance.EXAMPLE
KEY = b"0123456789abcdef"
KINDS = ["restrictive", "enumerated-restrictive", "permissive", "enumerated-permissive",
         "informative"]
CATEGORIES = [ess.category(kind, f"{POLICY}.{arc}", values) for arc, (kind, values)
              in enumerate(zip(KINDS, [[1], [2401], [0, 2], [250, 392], [0]]), 1)]
STRINGS = [ess.raw_category("1.2.3", value) for value in
           (der.sequence(der.utf8("A"), der.utf8("B")), der.printable("C"), der.integer(57))]

TRUSTEDBIRD = b"""<securityLabel><securityPolicyIdentifier value="1.2.3" label="T"/>
<securityClassification><item value="1" label="low"/><item value="4"/></securityClassification>
<privacyMark freeText="true"><item value="A"/></privacyMark>
<securityCategories securityClassificationValue="4"><item oid="1.2.4" type="1" value="x" label="X"/>
<item oid="1.2.5" type="2" value="7"/></securityCategories></securityLabel>"""

STANAG = f"""<l xmlns="urn:x"><ConfidentialityInformation>
<PolicyIdentifier URI="urn:oid:{POLICY}">EXAMPLE</PolicyIdentifier>
<Classification>SECRET</Classification><PrivacyMark>é &amp;</PrivacyMark>
<Category TagName="Release" Type="PERMISSIVE"><GenericValue>FRA</GenericValue></Category>
</ConfidentialityInformation></l>"""

RULES = f"""<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE SPIF SYSTEM "a"><SPIF>
<securityPolicyId name="É" id="1.2.3"/><equivalentPolicies><equivalentPolicy name="E" id="{POLICY}">
<requiredCategory operation="all"><categoryGroup tagSetRef="Data" lacv="1"/></requiredCategory>
</equivalentPolicy></equivalentPolicies><securityClassifications>
<securityClassification name="C" lacv="1" hierarchy="1" color="red">
<equivalentClassification policyRef="E" lacv="40" applied="both"/></securityClassification>
</securityClassifications><securityCategoryTagSets><securityCategoryTagSet name="S" id="1.2.4">
<securityCategoryTag tagType="restrictive" maxSelection="2">
<tagCategory name="V" lacv="1" requiredClass="C" notAfter="2999-01-01">
<equivalentSecCategoryTag policyRef="E" tagSetId="{POLICY}.1" tagType="restrictive" lacv="1"/>
<markingData phrase="P"><code>replacePolicy</code><code>suppressClassName</code></markingData>
<requiredCategory operation="onlyOne"><categoryGroup tagSetRef="S" all="true"/></requiredCategory>
</tagCategory></securityCategoryTag><securityCategoryTag tagType="permissive" encoding="strings">
<tagCategory name="W" lacv="1"/></securityCategoryTag>
<equivalentSecurityCategoryTagSet policyRef="E" id="{POLICY}.3"/></securityCategoryTagSet>
</securityCategoryTagSets><privacyMarks><privacyMark name="A"/></privacyMarks></SPIF>"""


def attributes():
    return [ess.security_label(POLICY, 20, CATEGORIES[2:4], "Mark"),
            ess.equivalent_labels(ess.label("1.2.3", 1, STRINGS)),
            ess.receipt_request(receipts_from=["bob@example.org"]),
            ess.ml_expansion_history(ess.ml_data("list-a", "instead-of", ["carol@example.org"])),
            ess.content_hints(description="Hint"), ess.content_identifier(b"id"),
            ess.content_reference(b"id", b"signature"),
            ess.signing_certificate("alice", policies=["1.2.3"]),
            ess.signing_certificate("alice", version=1)]


def receipt():
    return cms.signed_data(ess.receipt(b"id", b"signature"),
                           Signer("ec", [ess.msg_sig_digest(bytes(32))]), content_type=ess.RECEIPT)


def structures():
    held = [clearance.clearance([10, 20], [1], tagged=tagged) for tagged in (False, True)]
    held.append(der.sequence(der.oid("1.2.3"), der.set_of(*STRINGS)))
    return [ess.label(POLICY, 30, CATEGORIES, "Privé"), ess.label(POLICY, 10, STRINGS),
            *attributes(), b"".join(attributes()), ess.msg_sig_digest(bytes(32)),
            ess.attribute("2.5.4.55", *held), der.sequence(*held[1:]),
            clearance.attribute_certificate(*held, extensions=[clearance.extension("1.2", False)]),
            b"\x30\x80\x24\x80\x04\x01a\0\0\x17\x0d250101000000Z\0\0"]


def policy():
    shipped = [re.sub(rb"(?s)<!--.*?-->|\n\s*(?=<)", b"", path.read_bytes())
               for path in sorted(paths.POLICIES.glob("*.xml"))]
    return [*shipped, TRUSTEDBIRD, STANAG.encode(), STANAG.encode("utf-16"),
            RULES.encode("latin-1")]


def cms_seeds():
    text = mail.text()

    def by_openssl(*options):
        return openssl("cms", "-binary", "-outform", "DER", *options, input=text)

    shared = ["-secretkey", KEY.hex()]
    return [cms.signed_data(text, Signer("alice", attributes())), receipt(),
            cms.signed_data(text, Signer("ec", by_key_identifier=True), Signer("bob", pss=True),
                            crls=[pki.crl("revoked")]),
            cms.enveloped_data(text, "bob", "ec"),
            cms.enveloped_data(text, "ec", cipher="aes-128-gcm"),
            cms.enveloped_data(text, "bob", cipher="des3",
                               options=["-keyopt", "rsa_padding_mode:oaep"]),
            by_openssl("-encrypt", "-stream", "-aes128", *shared, "-secretkeyid", "01"),
            by_openssl("-encrypt", "-aes-128-gcm", *shared, "-secretkeyid", "01"),
            by_openssl("-EncryptedData_encrypt", "-aes128", *shared),
            by_openssl("-digest_create", "-md", "sha256"),
            *(mail.content_info(make(text)) for make in envelopes.FORMS.values())]


def mail_seeds():
    text = mail.text()
    allowed = Signer("alice", attributes())
    refused = Signer("ec", [ess.security_label(POLICY, 40)])
    clear = mail.sign(text, refused)
    entities = [text, clear, mail.sign(text, allowed, opaque=True), mail.triple_wrap(text, allowed),
                mail.encrypt(mail.multipart(clear, text), cipher="aes-128-gcm"),
                mail.multipart(clear, mail.text("Footer")), mail.wrap(receipt(), "signed-receipt"),
                mail.multipart(text, mail.attached_message(mail.message(clear))),
                mail.attachment(mail.message(clear), "=?utf-8?q?a.eml?=", "message/rfc822"),
                mail.entity(["Content-Type: application/octet-stream; name*=utf-8''a%2Ep7m",
                             "Content-Transfer-Encoding: quoted-printable"], b"0=80=06=\r\n")]
    messages = [mail.message(entity) for entity in entities]
    return messages + [make("Hello.", refused) for make in (forms.FORMS | forms.PARTS).values()]


def text_seeds():
    members = '\ufeff# Members\r\n\r\n"Doe, J" <bob@example.org> # note\r\ncarol@example.org\n'
    return [members.encode(), members.encode("utf-16-le"),
            b"1.2.3 1 20 restrictive:1.2.3.1:7 | 4 string:1.2.4:a%20b",
            mail.message(mail.multipart(mail.text("Café \nFrom "), mail.attachment(b"\0\xff"),
                                        mail.attached_message(mail.message())),
                         headers={"Cc": "Team: a@example.org, B <b@example.org>;"})]


BY_TARGET = {"structures": structures, "policy": policy, "text": text_seeds, "cms": cms_seeds,
             "mail": mail_seeds}
