core_sources += files(
  'boot-time.c',
  'build-folder.c',
  'error.c',
  'hash.c',
  'i18n.c',
  'json-text.c',
  'json.c',
  'moment.c',
  'number.c',
  'text.c',
  'user-file.c',
)
