<?xml version="1.0" encoding="UTF-8"?>
<!--
  The basic hierarchy of X.411 (RFC 2634 section 3.3.2), with no categories.
  Its OID is a UUID arc (2.25), so everyone who installs this file shares one policy.
-->
<SPIF xmlns="http://www.xmlspif.org/spif" schemaVersion="2.1" version="1"
      creationDate="20260101000000Z" originatorDN="CN=essmail" keyIdentifier="00"
      privilegeId="2.16.840.1.101.2.1.8.3" rbacId="2.16.840.1.101.2.1.8.3">
  <securityPolicyId name="X.411" id="2.25.149139380531492743955769261330313142728"/>
  <securityClassifications>
    <securityClassification name="UNMARKED" lacv="0" hierarchy="0" color="#E0E0E0">
      <markingData xml:lang="fr" phrase="SANS MARQUAGE"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="UNCLASSIFIED" lacv="1" hierarchy="1" color="#1B7A3D">
      <markingData xml:lang="fr" phrase="NON CLASSIFIÉ"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="RESTRICTED" lacv="2" hierarchy="2" color="#F2C94C">
      <markingData xml:lang="fr" phrase="DIFFUSION RESTREINTE"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="CONFIDENTIAL" lacv="3" hierarchy="3" color="#1F4FA8">
      <markingData xml:lang="fr" phrase="CONFIDENTIEL"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="SECRET" lacv="4" hierarchy="4" color="#C0182B">
      <markingData xml:lang="fr" phrase="SECRET"><code>pageTopBottom</code></markingData>
    </securityClassification>
    <securityClassification name="TOP SECRET" lacv="5" hierarchy="5" color="#FF8C00">
      <markingData xml:lang="fr" phrase="TRÈS SECRET"><code>pageTopBottom</code></markingData>
    </securityClassification>
  </securityClassifications>
  <markingData phrase=""><code>replacePolicy</code></markingData>
</SPIF>
