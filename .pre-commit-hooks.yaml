# Hooks for pre-commit; see docs/guides/ci.md. shaclrun has threads of its own, hence require_serial.
- id: shaclrun
  name: Validate changed RDF files with SHACL
  description: Validates each changed file on its own. Name the shapes in args, as in [-s, shapes.ttl].
  entry: shaclrun --each
  language: python
  files: '(?i)\.(ttl|turtle|n3|nt|ntriples|nq|nquads|trig|rdf|rdfs|owl|jsonld|json-ld)(\.(gz|xz|zst|zstd|bz2))?$'
  require_serial: true

# It always runs, because deleting a file can break the data too, and pre-commit matches no deleted file.
- id: shaclrun-all
  name: Validate all RDF data with SHACL
  description: Validates what args names, as in [-s, shapes.ttl, data], whichever files have changed.
  entry: shaclrun
  language: python
  pass_filenames: false
  always_run: true
  require_serial: true
