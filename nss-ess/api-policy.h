/* ---- Policies ------------------------------------------------------------------------------- */

/*
 * What the labels of one security policy mean. It never changes. All text that it lends is clean
 * (see ess_text_clean()). A `language` is a tag or locale such as "fr" or "fr_CA.UTF-8", or NULL.
 * Names that a caller gives are matched without regard to letter case.
 */
typedef struct EssPolicy EssPolicy;

/*
 * Reads an Open XML SPIF or a Trustedbird policy, in any common encoding, and opens nothing that it
 * refers to. Fails with ESS_ERROR_POLICY, giving the line and the cause, or with ESS_ERROR_LIMIT.
 */
ESS_PUBLIC EssPolicy *ess_policy_parse(GBytes *xml, GError **error);
/* Reads only as far as the OID and the name, so the rest may be broken. Outputs may be NULL. */
ESS_PUBLIC gboolean ess_policy_peek(GBytes *xml, char **oid, char **name, GError **error);
ESS_PUBLIC EssPolicy *ess_policy_ref(EssPolicy *policy);
ESS_PUBLIC void ess_policy_unref(EssPolicy *policy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssPolicy, ess_policy_unref)

ESS_PUBLIC const char *ess_policy_get_oid(const EssPolicy *policy);
ESS_PUBLIC const char *ess_policy_get_name(const EssPolicy *policy);

typedef struct {
    char *name;
    int number;        /* As in ess_label_get_classification(). */
    int rank;          /* Its place in the hierarchy; higher is more sensitive. */
    gboolean obsolete; /* Read, but not put on new labels. */
    char *color;       /* "#rrggbb"; grey if the policy gives none. */
    char *text_color;  /* Black or white, with a contrast of at least 4.5 to 1. */
} EssClass;

typedef enum {
    ESS_TAG_RESTRICTIVE, /* The reader must hold every value on the label. */
    ESS_TAG_PERMISSIVE,  /* The reader must hold one of them. */
    ESS_TAG_INFORMATIVE, /* Only shown. */
} EssTagKind;

/* A group of category values. A tag set has one or more. */
typedef struct {
    char *name;
    char *set_name;
    EssTagKind kind;
    guint min_selection;
    guint max_selection; /* G_MAXUINT if there is no limit. */
    GPtrArray *values;   /* EssTagValue. */
} EssTag;

typedef struct {
    char *name;
    char *selector; /* Names this value and no other: "SET=VALUE", unless that is ambiguous. */
    const EssTag *tag;
    gboolean obsolete;
} EssTagValue;

/* EssClass, lowest first. Never empty. */
ESS_PUBLIC const GPtrArray *ess_policy_get_classes(const EssPolicy *policy);
/* EssTag, in the policy's order. */
ESS_PUBLIC const GPtrArray *ess_policy_get_tags(const EssPolicy *policy);
/* What to call it in a list: the policy's phrase in that language, or else its name. */
ESS_PUBLIC const char *ess_class_get_phrase(const EssClass *class_, const char *language);
ESS_PUBLIC const char *ess_tag_value_get_phrase(const EssTagValue *value, const char *language);
/* The privacy marks to offer (strings), and whether any other text may be used too. */
ESS_PUBLIC const GPtrArray *ess_policy_get_privacy_marks(const EssPolicy *policy);
ESS_PUBLIC gboolean ess_policy_allows_free_privacy_mark(const EssPolicy *policy);

/* ---- Labels under a policy ------------------------------------------------------------------ */

/*
 * Builds a label from a class and from categories written "SET=VALUE". `categories` and
 * `privacy_mark` may be NULL or empty. The rules are not checked, so a picker may hold a partial
 * label. Fails with ESS_ERROR_POLICY for an unknown or ambiguous name, or with ESS_ERROR_LIMIT.
 */
ESS_PUBLIC EssLabel *ess_policy_build_label(const EssPolicy *policy, const char *class_name,
                                            const char *const *categories, const char *privacy_mark,
                                            GError **error);

/* The label's class, or NULL if the policy does not define it. */
ESS_PUBLIC const EssClass *ess_policy_get_label_class(const EssPolicy *policy,
                                                      const EssLabel *label);
/*
 * The selectors of the label's categories, in the policy's order. Fails with ESS_ERROR_POLICY if
 * the policy does not define all of the label.
 */
ESS_PUBLIC GStrv ess_policy_dup_label_categories(const EssPolicy *policy, const EssLabel *label,
                                                 GError **error);

/*
 * For a file that holds a label in BER or STANAG 4774 XML: the OID of its policy, or the name where
 * the XML gives no OID; and then the label. Both fail with ESS_ERROR_MALFORMED or ESS_ERROR_LIMIT,
 * and the second with ESS_ERROR_POLICY for XML that names what the policy does not define.
 */
ESS_PUBLIC char *ess_label_file_dup_policy(GBytes *file, GError **error);
ESS_PUBLIC EssLabel *ess_policy_read_label(const EssPolicy *policy, GBytes *file, GError **error);

typedef enum {
    ESS_LABEL_EXISTING,
    /* Also refuse what is obsolete or out of date, and a privacy mark that is not clean. */
    ESS_LABEL_NEW,
} EssLabelAge;

/* Checks every rule of the policy. Fails with ESS_ERROR_POLICY, naming the first that is broken. */
ESS_PUBLIC gboolean ess_policy_validate(const EssPolicy *policy, const EssLabel *label,
                                        EssLabelAge age, GError **error);

typedef struct {
    char *text; /* Never empty. It says so where the policy does not define a part of the label. */
    char *color;
    char *text_color;
    /* Clean and of bounded length, or NULL. The sender chose it: show it apart from `text`. */
    char *privacy_mark;
} EssMarking;

/* Never fails. Without a `policy` (NULL), the text gives the label's numbers. */
ESS_PUBLIC EssMarking *ess_marking_new(const EssPolicy *policy, const EssLabel *label,
                                       const char *language);
ESS_PUBLIC void ess_marking_free(EssMarking *marking);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssMarking, ess_marking_free)

/*
 * Whether `label` protects less than `original` in any respect: a lower class, a restrictive value
 * dropped or a permissive tag widened. TRUE also for a NULL `label`, and for two different labels
 * that `policy` cannot compare.
 */
ESS_PUBLIC gboolean ess_policy_is_lower(const EssPolicy *policy, const EssLabel *label,
                                        const EssLabel *original);
/* TRUE also for a class that the policy does not define. */
ESS_PUBLIC gboolean ess_policy_is_above_lowest(const EssPolicy *policy, const EssLabel *label);

/* A policy to which this one has mappings. */
typedef struct {
    char *oid;
    char *name;
} EssEquivalentPolicy;

/* EssEquivalentPolicy. */
ESS_PUBLIC const GPtrArray *ess_policy_get_equivalents(const EssPolicy *policy);

/*
 * The equivalent of `label` in the policy `target_oid`. Pass that policy as `target` if it is at
 * hand, else NULL: some mappings need it, and the result is checked against it. Nothing is dropped
 * unless a mapping says so. Fails with ESS_ERROR_POLICY, naming what has no equivalent.
 */
ESS_PUBLIC EssLabel *ess_policy_translate(const EssPolicy *policy, const EssLabel *label,
                                          const char *target_oid, const EssPolicy *target,
                                          GError **error);

/* ---- Clearances and the access decision ----------------------------------------------------- */

/* The classes and category values that someone holds under one policy. It never changes. */
typedef struct EssClearance EssClearance;

/*
 * Holds every class up to `up_to` in the hierarchy, the `classes`, and the `categories`, which are
 * written "SET=VALUE", or "SET=*" for a whole set. Each of the three may be NULL. Fails with
 * ESS_ERROR_POLICY for an unknown name, or if there is no class.
 */
ESS_PUBLIC EssClearance *ess_clearance_new(const EssPolicy *policy, const char *up_to,
                                           const char *const *classes,
                                           const char *const *categories, GError **error);
ESS_PUBLIC EssClearance *ess_clearance_ref(EssClearance *clearance);
ESS_PUBLIC void ess_clearance_unref(EssClearance *clearance);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssClearance, ess_clearance_unref)

/*
 * The form to store: one line of ASCII with the policy's OID and numbers, so it outlives renamings.
 * Reading it fails with ESS_ERROR_MALFORMED.
 */
ESS_PUBLIC char *ess_clearance_to_string(const EssClearance *clearance);
ESS_PUBLIC EssClearance *ess_clearance_from_string(const char *text, GError **error);

/* The policy's OID. */
ESS_PUBLIC const char *ess_clearance_get_policy(const EssClearance *clearance);
/* For display: the names of its classes, lowest first, and the selectors of its values. */
ESS_PUBLIC GStrv ess_clearance_dup_classes(const EssClearance *clearance, const EssPolicy *policy);
ESS_PUBLIC GStrv ess_clearance_dup_categories(const EssClearance *clearance,
                                              const EssPolicy *policy);

/*
 * Both take clearances under one policy. The union passes a label that either passes alone: the
 * class of one never combines with the categories of the other. The intersection holds only what
 * both hold. NULL stands for no clearance, as an argument and as a result.
 */
ESS_PUBLIC EssClearance *ess_clearance_union(const EssClearance *a, const EssClearance *b);
ESS_PUBLIC EssClearance *ess_clearance_intersect(const EssClearance *a, const EssClearance *b);

/*
 * EssClearance, one for each policy: those in the certificate (RFC 5755 or RFC 3281 syntax),
 * narrowed by the constraints of its issuers (RFC 5913). Empty if it asserts none. If it does, it
 * must be valid now, for signing or encryption. Fails with ESS_ERROR_CERTIFICATE or
 * ESS_ERROR_MALFORMED.
 */
ESS_PUBLIC GPtrArray *ess_certificate_dup_clearances(EssCertificate *certificate, GError **error);

/* What a verified attribute certificate grants. */
typedef struct {
    GPtrArray *clearances; /* EssClearance, narrowed as above. May be empty after narrowing. */
    EssCertificate *holder;
    EssCertificate *issuer;
    gint64 not_after;
} EssAttributeCertificate;

/*
 * Verifies an attribute certificate (RFC 5755; DER or PEM) as of now. Its holder must be one of
 * `holders` (EssCertificate), and valid. Its issuer must be valid, in the database, and an
 * authority: a CA, a certificate trusted directly for mail, or one with RFC 5913 constraints. Fails
 * with ESS_ERROR_MALFORMED if `file` is no attribute certificate, else with ESS_ERROR_CERTIFICATE.
 */
ESS_PUBLIC EssAttributeCertificate *
ess_attribute_certificate_verify(GBytes *file, const GPtrArray *holders, GError **error);
ESS_PUBLIC void ess_attribute_certificate_free(EssAttributeCertificate *certificate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EssAttributeCertificate, ess_attribute_certificate_free)

typedef enum {
    ESS_DECISION_NOT_IN_POLICY, /* A class, category or syntax that the policy does not define. */
    ESS_DECISION_NOT_CLEARED,
    ESS_DECISION_ALLOW,
} EssDecision;

/*
 * Whether the holder of `clearance` (NULL: none) may see what bears `label`. The rules on which
 * values go together bind the sender and are not checked here. Unless the result is
 * ESS_DECISION_ALLOW, `cause` (may be NULL) gets a sentence that suits any holder.
 */
ESS_PUBLIC EssDecision ess_policy_decide(const EssPolicy *policy, const EssLabel *label,
                                         const EssClearance *clearance, char **cause);

/* EssClass: those that the holder of `clearance` may put on a new label, lowest first. */
ESS_PUBLIC GPtrArray *ess_policy_list_selectable_classes(const EssPolicy *policy,
                                                         const EssClearance *clearance);
/*
 * EssTagValue: those that the holder of `clearance` may keep on `partial`, add to it or, in a tag
 * that takes one value, swap in. A permissive tag is offered whole if one of its values is held.
 * The finished label still needs ess_policy_validate() and ess_policy_decide().
 */
ESS_PUBLIC GPtrArray *ess_policy_list_selectable_values(const EssPolicy *policy,
                                                        const EssLabel *partial,
                                                        const EssClearance *clearance);
