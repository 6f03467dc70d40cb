/* ---- Sealing -------------------------------------------------------------------------------- */

/* Mail on its way out: the outer headers, and the MIME entity that is to be protected. */
typedef struct EssOutgoing EssOutgoing;

/*
 * Takes mail, or a bare entity, as people save it: with any line ends, a byte-order mark, an mbox
 * "From " line, 8-bit or binary parts, or no MIME headers. Only parts that SMTP could alter are
 * encoded again. Fails with ESS_ERROR_MALFORMED, naming the line, or ESS_ERROR_LIMIT.
 */
ESS_PUBLIC EssOutgoing *ess_outgoing_new(GBytes *input, GError **error);
ESS_PUBLIC void ess_outgoing_free(EssOutgoing *mail);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssOutgoing, ess_outgoing_free)

/*
 * The addresses in every header of that name, with groups opened. The list may be empty. Fails with
 * ESS_ERROR_MALFORMED if such a header holds anything else, so that no recipient goes unchecked.
 */
ESS_PUBLIC GStrv ess_outgoing_dup_addresses(const EssOutgoing *mail, const char *name,
                                            GError **error);
ESS_PUBLIC void ess_outgoing_remove_header(EssOutgoing *mail, const char *name);
/* Puts a header on the entity, where encryption hides it. `value` is written in base64. */
ESS_PUBLIC void ess_outgoing_add_entity_header(EssOutgoing *mail, const char *name, GBytes *value);
/* Adds a Date, and a Message-ID in the domain of `sender`, where they are missing. */
ESS_PUBLIC void ess_outgoing_complete(EssOutgoing *mail, const char *sender);

/* Whether a header or a text is not UTF-8 and names no charset, so that readers have to guess. */
ESS_PUBLIC gboolean ess_outgoing_has_unknown_charset(const EssOutgoing *mail);

/* The Content- headers and the body, in canonical form (RFC 8551 section 3.1). */
ESS_PUBLIC GBytes *ess_outgoing_get_entity(const EssOutgoing *mail);

/*
 * Signs the entity as multipart/signed. If it holds something that SMTP could alter and that cannot
 * be encoded, such as 8-bit text under another's signature, as application/pkcs7-mime instead.
 * Fails as ess_signed_data_new().
 */
ESS_PUBLIC GBytes *ess_outgoing_sign(const EssOutgoing *mail, EssCertificate *signer,
                                     const EssAttributes *attributes, EssSignFlags flags,
                                     GError **error);

/* Encrypts an entity with AES-256-CBC. Fails as ess_enveloped_data_new(). */
ESS_PUBLIC GBytes *ess_entity_encrypt(GBytes *entity, const EssRecipients *recipients,
                                      GError **error);

/*
 * Steps 5 to 8 of RFC 2634 section 1.1.2: encrypts a signed entity, and signs the result as
 * multipart/signed with the outer `attributes`. Fails as those two steps do.
 */
ESS_PUBLIC GBytes *ess_entity_triple_wrap(GBytes *signed_entity, const EssRecipients *recipients,
                                          EssCertificate *signer, const EssAttributes *attributes,
                                          EssSignFlags flags, GError **error);

/* The whole mail: its outer headers over `entity`. */
ESS_PUBLIC GBytes *ess_outgoing_dup_mail(const EssOutgoing *mail, GBytes *entity);
