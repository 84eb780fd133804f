"""Values as FHIR R4."""
