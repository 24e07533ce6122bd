# Everything below the programs. A folder includes only those listed before it.
core_sources = []
subdir('watchdog')
subdir('base')
subdir('signal')
subdir('recording')
subdir('measure')
subdir('formats')
subdir('devices')
subdir('acquire')
subdir('plot')
subdir('report')

core_deps = [
  cc.find_library('m'),
  dependency('fftw3', include_type: 'system'),
  dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system'),
  dependency('gsl', include_type: 'system'),
  dependency('json-glib-1.0', version: '>= 1.6', include_type: 'system'),
  dependency('libarchive', include_type: 'system'),
  dependency('libserialport', include_type: 'system'),
  dependency('pangocairo', include_type: 'system'),
  dependency('sndfile', version: '>= 1.2', include_type: 'system'),
]

core_library = static_library(
  'plethora-core',
  core_sources,
  c_args: strict_warnings,
  dependencies: core_deps,
  include_directories: includes,
)
core_dep = declare_dependency(
  link_with: core_library,
  dependencies: core_deps,
  include_directories: includes,
)

subdir('cli')
# ThreadSanitizer cannot see GLib's locks without this.
glib_locks = static_library(
  'glib-locks',
  '../tests/faults/glib-locks.c',
  dependencies: core_dep,
  include_directories: '../tests',
  build_by_default: false,
)
thread_sanitizer_help = get_option('b_sanitize') == 'thread' ? [glib_locks] : []

cli = executable(
  'plethora-cli',
  ['cli/main.c', cli_sources],
  c_args: strict_warnings,
  dependencies: core_dep,
  link_depends: watchdog,
  link_whole: thread_sanitizer_help,
  install: true,
)

subdir('app')
app_deps = [
  core_dep,
  dependency('epoxy', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
]
app_library = static_library(
  'plethora-app',
  app_sources,
  c_args: strict_warnings,
  dependencies: app_deps,
)
app_dep = declare_dependency(
  link_with: app_library,
  # Whole, since nothing refers to the resources by name.
  link_whole: static_library('plethora-resources', resources, dependencies: core_deps),
  dependencies: app_deps,
)
app = executable(
  'plethora',
  ['app/main.c', schemas],
  c_args: strict_warnings,
  dependencies: app_dep,
  link_depends: watchdog,
  install: true,
)

subdir('firmware')
