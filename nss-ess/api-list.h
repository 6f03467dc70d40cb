/* ---- Mail lists (RFC 2634 section 4) -------------------------------------------------------- */

/* The stored certificates by address, for many look-ups: ess_certificate_find() suits a few. */
typedef struct EssDirectory EssDirectory;

/* `addresses` (may be NULL) will be asked for in this order. A thread validates some meanwhile. */
ESS_PUBLIC EssDirectory *ess_directory_new(const GPtrArray *addresses);
ESS_PUBLIC void ess_directory_free(EssDirectory *directory);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssDirectory, ess_directory_free)

/*
 * Lends the newest certificate for `address` that is valid now for encryption. Fails with
 * ESS_ERROR_CERTIFICATE, naming the cause.
 */
ESS_PUBLIC EssCertificate *ess_directory_get_certificate(EssDirectory *directory,
                                                         const char *address, GError **error);

/* One message on its way through a mail list agent. Judging its labels is up to the caller. */
typedef struct EssExpansion EssExpansion;

/*
 * `message` was read with ESS_READ_KEEP_LAYERS, and must outlive the result. `agent` is the list's
 * signing certificate. Fails with the message's own error; with ESS_ERROR_REFUSED for a bad
 * signature, a loop, differing histories or an envelope that was left shut; with ESS_ERROR_LIMIT
 * when the history is full; with ESS_ERROR_UNSUPPORTED for layers that members could not open; or
 * with ESS_ERROR_NSS while the agent's key is locked.
 *
 * Whatever is wrong inside ciphertext gives ESS_ERROR_CANNOT_DECRYPT. That error's message is for
 * the administrator alone: a sender who can tell its causes apart can decrypt mail (section 6).
 */
ESS_PUBLIC EssExpansion *ess_expansion_new(const EssMessage *message, EssCertificate *agent,
                                           gboolean accept_weak, GError **error);
ESS_PUBLIC void ess_expansion_free(EssExpansion *expansion);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssExpansion, ess_expansion_free)

/* Whether `address` is that of a verified author, or of the list that passed the message on. */
ESS_PUBLIC gboolean ess_expansion_is_posted_by(const EssExpansion *expansion, const char *address);

/*
 * For encrypted mail: gives a member the content key. Fails with ESS_ERROR_CERTIFICATE or
 * ESS_ERROR_LIMIT, which leaves the other members as they were.
 */
ESS_PUBLIC gboolean ess_expansion_add_member(EssExpansion *expansion, EssCertificate *member,
                                             GError **error);

/*
 * Returns the mail for the members, signed, with a List-Id made from the list's `address`. `policy`
 * is the list's own receipt policy, and `names` (EssNames, may be NULL) go with it. Fails as
 * ess_signed_data_new(), and with ESS_ERROR_CERTIFICATE for encrypted mail without a member.
 */
ESS_PUBLIC GBytes *ess_expansion_dup_mail(const EssExpansion *expansion, const char *address,
                                          EssMlReceiptPolicy policy, const GPtrArray *names,
                                          GError **error);
