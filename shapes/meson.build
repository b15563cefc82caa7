# A name here is NAME.ttl, which is installed, and compiled into the library as builtin:NAME.
bundles = [
  'time',
  'time-mappings',
  'time-paper',
  'owl-rl',
  'rdfs',
  'allen',
  'fluents',
  'points',
  'temporal-entailment',
  'dash',
]

bundle_files = []
foreach name : bundles
  bundle_files += files(name + '.ttl')
endforeach
install_data(bundle_files, install_dir: get_option('datadir') / 'libshacl' / 'shapes')
