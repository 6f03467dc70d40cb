<?xml version="1.0" encoding="UTF-8"?>
<!--
  A company's policy, to try out and to copy. docs/policies.md explains each part.
  1.3.6.1.4.1.32473 is reserved for examples (RFC 5612): give your copy OIDs of your own.
-->
<SPIF xmlns="http://www.xmlspif.org/spif" schemaVersion="2.1" version="1"
      creationDate="20260101000000Z" originatorDN="O=Example" keyIdentifier="00"
      privilegeId="2.16.840.1.101.2.1.8.3" rbacId="2.16.840.1.101.2.1.8.3">
  <securityPolicyId name="EXAMPLE" id="1.3.6.1.4.1.32473.1"/>

  <!-- lacv is the number on the wire; hierarchy is the rank. -->
  <securityClassifications>
    <securityClassification name="PUBLIC" lacv="10" hierarchy="1" color="#1B7A3D">
      <equivalentClassification policyRef="X.411" lacv="1" applied="both"/>
      <markingData xml:lang="fr" phrase="PUBLIC"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="INTERNAL" lacv="20" hierarchy="2" color="#1F4FA8">
      <equivalentClassification policyRef="X.411" lacv="2" applied="both"/>
      <markingData xml:lang="fr" phrase="INTERNE"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="CONFIDENTIAL" lacv="30" hierarchy="3" color="#F2A33C">
      <equivalentClassification policyRef="X.411" lacv="3" applied="both"/>
      <markingData xml:lang="fr" phrase="CONFIDENTIEL"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="SECRET" lacv="40" hierarchy="4" color="#C0182B">
      <equivalentClassification policyRef="X.411" lacv="4" applied="both"/>
      <markingData xml:lang="fr" phrase="SECRET"><code>pageTopBottom</code></markingData>
    </securityClassification>
  </securityClassifications>

  <securityCategoryTagSets>
    <!-- Restrictive: the reader must hold every value on the label. -->
    <securityCategoryTagSet name="Data" id="1.3.6.1.4.1.32473.1.1">
      <securityCategoryTag name="Data" tagType="restrictive">
        <tagCategory name="FINANCE" lacv="0">
          <excludedClass>PUBLIC</excludedClass>
        </tagCategory>
        <tagCategory name="LEGAL" lacv="1">
          <markingData xml:lang="fr" phrase="JURIDIQUE"><code>pageTopBottom</code></markingData>
          <excludedClass>PUBLIC</excludedClass>
        </tagCategory>
        <tagCategory name="HEALTH" lacv="2">
          <markingData xml:lang="fr" phrase="SANTÉ"><code>pageTopBottom</code></markingData>
          <excludedClass>PUBLIC</excludedClass>
          <excludedClass>INTERNAL</excludedClass>
          <excludedCategory tagSetRef="Release" tagType="enumerated" enumType="permissive" all="true"/>
        </tagCategory>
      </securityCategoryTag>
    </securityCategoryTagSet>

    <!-- The same, sent as a list of numbers, which suits large ones. -->
    <securityCategoryTagSet name="Project" id="1.3.6.1.4.1.32473.1.2">
      <securityCategoryTag name="Project" tagType="enumerated" enumType="restrictive">
        <tagCategory name="HERON" lacv="2401">
          <excludedClass>PUBLIC</excludedClass>
        </tagCategory>
        <tagCategory name="OTTER" lacv="2502">
          <excludedClass>PUBLIC</excludedClass>
        </tagCategory>
        <tagCategory name="LYNX" lacv="1907" obsolete="true"/>
        <markingQualifier markingCode="pageTopBottom">
          <qualifier markingQualifier="Project " qualifierCode="prefix"/>
          <qualifier xml:lang="fr" markingQualifier="Projet " qualifierCode="prefix"/>
        </markingQualifier>
      </securityCategoryTag>
    </securityCategoryTagSet>

    <!-- Permissive: the reader must hold one of the values on the label. -->
    <securityCategoryTagSet name="Audience" id="1.3.6.1.4.1.32473.1.3">
      <securityCategoryTag name="Audience" tagType="permissive">
        <tagCategory name="BOARD" lacv="0">
          <markingData xml:lang="fr" phrase="CONSEIL"><code>pageTopBottom</code></markingData>
          <excludedClass>PUBLIC</excludedClass>
        </tagCategory>
        <tagCategory name="MANAGERS" lacv="1">
          <markingData xml:lang="fr" phrase="CADRES"><code>pageTopBottom</code></markingData>
          <excludedClass>PUBLIC</excludedClass>
        </tagCategory>
        <tagCategory name="STAFF" lacv="2">
          <markingData xml:lang="fr" phrase="PERSONNEL"><code>pageTopBottom</code></markingData>
          <excludedClass>PUBLIC</excludedClass>
        </tagCategory>
        <markingQualifier markingCode="pageTopBottom">
          <qualifier markingQualifier=", " qualifierCode="separator"/>
          <qualifier markingQualifier=" ONLY" qualifierCode="suffix"/>
          <qualifier xml:lang="fr" markingQualifier=" SEULEMENT" qualifierCode="suffix"/>
        </markingQualifier>
      </securityCategoryTag>
    </securityCategoryTagSet>

    <!-- The same, sent as a list of numbers: here ISO 3166 country codes. -->
    <securityCategoryTagSet name="Release" id="1.3.6.1.4.1.32473.1.4">
      <securityCategoryTag name="Release" tagType="enumerated" enumType="permissive">
        <tagCategory name="CAN" lacv="124">
          <markingData phrase="Canada"><code>pageTopBottom</code></markingData>
        </tagCategory>
        <tagCategory name="FRA" lacv="250">
          <markingData phrase="France"><code>pageTopBottom</code></markingData>
        </tagCategory>
        <tagCategory name="JPN" lacv="392">
          <markingData phrase="Japan"><code>pageTopBottom</code></markingData>
          <markingData xml:lang="fr" phrase="Japon"><code>pageTopBottom</code></markingData>
        </tagCategory>
        <markingQualifier markingCode="pageTopBottom">
          <qualifier markingQualifier="Releasable to " qualifierCode="prefix"/>
          <qualifier xml:lang="fr" markingQualifier="Communicable à " qualifierCode="prefix"/>
          <qualifier markingQualifier=", " qualifierCode="separator"/>
        </markingQualifier>
      </securityCategoryTag>
    </securityCategoryTagSet>

    <!-- Informative: shown, but no part of the access decision. -->
    <securityCategoryTagSet name="Handling" id="1.3.6.1.4.1.32473.1.5">
      <securityCategoryTag name="Handling" tagType="tagType7" tag7Encoding="bitSetAttributes"
                           singleSelection="true">
        <tagCategory name="DRAFT" lacv="0">
          <equivalentSecCategoryTag policyRef="X.411" tagSetId="1.3.6.1.4.1.32473.1.5"
                                    tagType="tagType7" lacv="0" applied="encrypt" action="discard"/>
          <markingData xml:lang="fr" phrase="BROUILLON"><code>pageTopBottom</code></markingData>
        </tagCategory>
        <tagCategory name="EMBARGOED" lacv="1">
          <markingData xml:lang="fr" phrase="SOUS EMBARGO"><code>pageTopBottom</code></markingData>
        </tagCategory>
        <markingQualifier markingCode="pageTopBottom">
          <qualifier markingQualifier="- " qualifierCode="prefix"/>
        </markingQualifier>
      </securityCategoryTag>
    </securityCategoryTagSet>
  </securityCategoryTagSets>

  <equivalentPolicies>
    <equivalentPolicy name="X.411" id="2.25.149139380531492743955769261330313142728"/>
  </equivalentPolicies>
</SPIF>
