project(
  'plethora',
  'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

app_id = 'org.plethora.Plethora'
cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="plethora"',
  # Callbacks take the parameters that their caller dictates.
  '-Wno-unused-parameter',
  language: 'c',
)

# For the source; the tests are held to the default warnings.
strict_warnings = cc.get_supported_arguments(
  '-Wcast-qual',
  '-Wfloat-conversion',
  '-Wformat=2',
  '-Wimplicit-fallthrough',
  '-Wmissing-prototypes',
  '-Wold-style-definition',
  '-Wpointer-arith',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
)

config = configuration_data()
config.set_quoted('PL_APP_ID', app_id)
config.set_quoted('PL_VERSION', meson.project_version())
config.set_quoted('GETTEXT_PACKAGE', meson.project_name())
config.set_quoted('PL_LOCALE_DIR', get_option('prefix') / get_option('localedir'))
up_from_bin = []
foreach folder : get_option('bindir').split('/')
  up_from_bin += '..'
endforeach
libexec = get_option('libexecdir') / meson.project_name()
config.set_quoted('PL_LIBEXEC_FROM_BIN', '/'.join(up_from_bin) / libexec)
configure_file(output: 'config.h', configuration: config)
includes = include_directories('.', 'src')

subdir('resources')
subdir('src')
subdir('resources/help')
subdir('po')
subdir('tests')

gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: true,
  update_desktop_database: true,
  update_mime_database: true,
)
