/* The parts of the Open XML SPIF reader. Each reads the children of `parent` that it knows. */
#pragma once

#include "nss-ess/policy/formats.h"

typedef struct {
    EssPolicy *policy;
    GHashTable *policies;  /* From the name of an equivalent policy to its OID. */
    GHashTable *defined;   /* Each group that has a value, as spif_define_value() writes it. */
    GPtrArray *references; /* Group, XmlElement, Group...: checked last, as they may point ahead. */
} SpifReader;

/* markingData and markingQualifier. `parent` may be NULL. */
gboolean spif_read_wordings(EssPolicy *policy, const XmlElement *parent, GPtrArray *wordings,
                            GError **error);

/* tagType and enumType, which must name one of the five kinds. */
gboolean spif_read_type(const XmlElement *element, CategorySyntax *type, GError **error);
/* The attribute lacv, no larger than this type can carry. */
gboolean spif_read_lacv(const XmlElement *element, gboolean listed, gint64 *lacv, GError **error);

/* requiredCategory and excludedCategory. */
gboolean spif_read_rules(SpifReader *reader, const XmlElement *parent, GPtrArray *requirements,
                         GPtrArray *exclusions, GError **error);
void spif_define_value(SpifReader *reader, const Value *value);
gboolean spif_check_references(const SpifReader *reader, GError **error);

gboolean spif_read_equivalent_policies(SpifReader *reader, const XmlElement *root, GError **error);
gboolean spif_read_class_mappings(SpifReader *reader, const XmlElement *parent, Class *class,
                                  GError **error);
gboolean spif_read_set_mappings(SpifReader *reader, const XmlElement *parent, TagSet *set,
                                GError **error);
gboolean spif_read_value_mappings(SpifReader *reader, const XmlElement *parent, Value *value,
                                  GError **error);
