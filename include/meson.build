public_include = include_directories('.')
install_subdir('shacl', install_dir: get_option('includedir'), exclude_files: get_option('librdf') ? [] : ['redland.h'])
