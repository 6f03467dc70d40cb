import java.io.*;
import java.nio.file.*;
import java.security.*;
import java.security.cert.*;
import java.util.*;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.*;
import org.bouncycastle.asn1.cms.Attribute;
import org.bouncycastle.asn1.cms.AttributeTable;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.jcajce.JcaCertStore;
import org.bouncycastle.cms.*;
import org.bouncycastle.cms.jcajce.*;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.operator.*;
import org.bouncycastle.operator.jcajce.*;

/**
 * Bouncy Castle for test_bouncy_castle.py. Each line of input is a command, its data in base64 and
 * its arguments, with tabs between. The answer is a line of base64, or "!" and an exception.
 * An identity is its folder. A recipient is an identity, or a pre-shared key as "ALGORITHM:HEX".
 */
public class Peer {
    static X509Certificate certificate(String who) throws Exception {
        try (var file = Files.newInputStream(Path.of(who, "cert.pem"))) {
            return (X509Certificate) CertificateFactory.getInstance("X.509", "BC")
                .generateCertificate(file);
        }
    }

    static PrivateKey key(String who) throws Exception {
        try (var file = new PEMParser(Files.newBufferedReader(Path.of(who, "key.pem")))) {
            return new JcaPEMKeyConverter().setProvider("BC")
                .getPrivateKey((PrivateKeyInfo) file.readObject());
        }
    }

    static boolean isShared(String who) {
        return !who.startsWith("/");
    }

    static SecretKeySpec sharedKey(String who) {
        return new SecretKeySpec(HexFormat.of().parseHex(who.split(":")[1]), who.split(":")[0]);
    }

    static boolean agrees(String who) throws Exception {
        return certificate(who).getPublicKey().getAlgorithm().startsWith("EC");
    }

    /** EC recipients share one KeyAgreeRecipientInfo, which has user keying material. */
    static RecipientInfoGenerator recipient(String[] holders) throws Exception {
        if (isShared(holders[0]))
            return new JceKEKRecipientInfoGenerator(new byte[] {1}, sharedKey(holders[0]))
                .setProvider("BC");
        if (!agrees(holders[0]))
            return new JceKeyTransRecipientInfoGenerator(certificate(holders[0])).setProvider("BC");

        var generator = KeyPairGenerator.getInstance("EC", "BC");
        generator.initialize(256);
        var ephemeral = generator.generateKeyPair();
        var shared = new JceKeyAgreeRecipientInfoGenerator(CMSAlgorithm.ECDH_SHA256KDF,
            ephemeral.getPrivate(), ephemeral.getPublic(), CMSAlgorithm.AES256_WRAP);
        for (String holder : holders)
            shared.addRecipient(certificate(holder));
        return shared.setUserKeyingMaterial(new byte[64]).setProvider("BC");
    }

    static DigestCalculatorProvider digests() throws Exception {
        return new JcaDigestCalculatorProviderBuilder().setProvider("BC").build();
    }

    static byte[] envelop(byte[] data, String[] words) throws Exception {
        var generator = new CMSEnvelopedDataGenerator();
        var cipher = new JceCMSContentEncryptorBuilder(new ASN1ObjectIdentifier(words[0]));
        generator.addRecipientInfoGenerator(recipient(Arrays.copyOfRange(words, 1, words.length)));
        return generator.generate(new CMSProcessableByteArray(data), cipher.setProvider("BC").build())
            .getEncoded();
    }

    static byte[] authEnvelop(byte[] data, String[] words) throws Exception {
        var generator = new CMSAuthEnvelopedDataGenerator();
        var cipher = new JceCMSContentEncryptorBuilder(new ASN1ObjectIdentifier(words[0]));
        var note = new Attribute(new ASN1ObjectIdentifier("2.999.7"),
            new DERSet(new DERUTF8String("authenticated note")));
        generator.addRecipientInfoGenerator(recipient(new String[] {words[1]}));
        generator.setAuthenticatedAttributeGenerator(
            new SimpleAttributeTableGenerator(new AttributeTable(note)));
        return generator.generate(new CMSProcessableByteArray(data),
            (OutputAEADEncryptor) cipher.setProvider("BC").build()).toASN1Structure().getEncoded();
    }

    static byte[] authenticate(byte[] data, String[] words) throws Exception {
        var generator = new CMSAuthenticatedDataGenerator();
        var mac = new JceCMSMacCalculatorBuilder(new ASN1ObjectIdentifier(words[0]));
        var digest = words.length > 2
            ? digests().get(new DefaultDigestAlgorithmIdentifierFinder().find(words[2])) : null;
        generator.addRecipientInfoGenerator(recipient(new String[] {words[1]}));
        return generator.generate(new CMSProcessableByteArray(data), mac.setProvider("BC").build(),
            digest).getEncoded();
    }

    static byte[] open(RecipientInformationStore store, Recipient holder) throws Exception {
        return store.getRecipients().iterator().next().getContent(holder);
    }

    static byte[] openAuthenticated(byte[] data, String who) throws Exception {
        var message = new CMSAuthenticatedData(data, digests());
        var info = message.getRecipientInfos().getRecipients().iterator().next();
        byte[] content = info.getContent(isShared(who)
            ? new JceKEKAuthenticatedRecipient(sharedKey(who)).setProvider("BC")
            : agrees(who) ? new JceKeyAgreeAuthenticatedRecipient(key(who)).setProvider("BC")
            : new JceKeyTransAuthenticatedRecipient(key(who)).setProvider("BC"));
        if (!Arrays.equals(message.getMac(), info.getMac())
            || !Arrays.equals(message.getContentDigest(), info.getContentDigest()))
            throw new CMSException("the MAC or the digest is wrong");
        return content;
    }

    static SignerInfoGenerator signer(String algorithm, String who) throws Exception {
        return new JcaSimpleSignerInfoGeneratorBuilder().setProvider("BC")
            .build(algorithm, key(who), certificate(who));
    }

    /** Signs as the first identity. A second one countersigns. */
    static byte[] sign(byte[] data, String[] words) throws Exception {
        var generator = new CMSSignedDataGenerator();
        generator.addSignerInfoGenerator(signer(words[0], words[1]));
        for (String who : Arrays.copyOfRange(words, 1, words.length))
            generator.addCertificates(new JcaCertStore(List.of(certificate(who))));
        var signed = generator.generate(new CMSProcessableByteArray(data), true);
        if (words.length == 2)
            return signed.getEncoded();

        var first = signed.getSignerInfos().iterator().next();
        var notary = new CMSSignedDataGenerator();
        notary.addSignerInfoGenerator(signer(words[0], words[2]));
        return CMSSignedData.replaceSigners(signed, new SignerInformationStore(
            SignerInformation.addCounterSigners(first, notary.generateCounterSigners(first))))
            .getEncoded();
    }

    static byte[] verify(byte[] data, String who) throws Exception {
        var signed = new CMSSignedData(data);
        if (!signed.getSignerInfos().iterator().next().verify(
                new JcaSimpleSignerInfoVerifierBuilder().setProvider("BC").build(certificate(who))))
            throw new CMSException("the signature is wrong");
        return (byte[]) signed.getSignedContent().getContent();
    }

    static byte[] run(String command, byte[] data, String[] words) throws Exception {
        return switch (command) {
            case "envelop" -> envelop(data, words);
            case "auth-envelop" -> authEnvelop(data, words);
            case "authenticate" -> authenticate(data, words);
            case "sign" -> sign(data, words);
            case "verify" -> verify(data, words[0]);
            case "open-authenticated" -> openAuthenticated(data, words[0]);
            case "open-enveloped" -> open(new CMSEnvelopedData(data).getRecipientInfos(),
                agrees(words[0]) ? new JceKeyAgreeEnvelopedRecipient(key(words[0])).setProvider("BC")
                    : new JceKeyTransEnvelopedRecipient(key(words[0])).setProvider("BC"));
            case "open-auth-enveloped" -> open(new CMSAuthEnvelopedData(data).getRecipientInfos(),
                new JceKeyTransAuthEnvelopedRecipient(key(words[0])).setProvider("BC"));
            default -> throw new IllegalArgumentException(command);
        };
    }

    public static void main(String[] arguments) throws IOException {
        Security.addProvider(new BouncyCastleProvider());
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; System.out.flush()) {
            String[] words = line.split("\t");
            try {
                System.out.println(Base64.getEncoder().encodeToString(run(words[0],
                    Base64.getDecoder().decode(words[1]), Arrays.copyOfRange(words, 2, words.length))));
            } catch (Exception error) {
                System.out.println(("!" + error + " " + error.getCause()).replace('\n', ' '));
            }
        }
    }
}
