watchdog = executable(
  'cuff-watchdog',
  'main.c',
  c_args: strict_warnings,
  include_directories: includes,
  install: true,
  install_dir: libexec,
)
