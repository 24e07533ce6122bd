support_sources = files(
  'support/bitalino-stand-in.c',
  'support/cli.c',
  'support/dataq-stand-in.c',
  'support/doubted.c',
  'support/folder.c',
  'support/formula-series.c',
  'support/imported.c',
  'support/language.c',
  'support/link-stand-in.c',
  'support/pdf.c',
  'support/pty.c',
  'support/pulse-train.c',
  'support/simulated.c',
  'support/skin.c',
  'support/stand-in.c',
  'support/stored.c',
  'support/text-board.c',
  'support/traffic-player.c',
  'support/venting.c',
  'support/visits.c',
)

window_support_sources = files(
  'app/support/audit.c',
  'app/support/choosing.c',
  'app/support/display.c',
  'app/support/window.c',
)

library_tests = [
  'acquire/test-acquisition',
  'acquire/test-calibration-library',
  'acquire/test-cuff-guard',
  'acquire/test-cuff',
  'acquire/test-flow-cycles',
  'acquire/test-known-device',
  'acquire/test-pressure-task',
  'acquire/test-rate-watch',
  'acquire/test-recorder',
  'acquire/test-several-devices',
  'acquire/test-time-base',
  'cli/test-beats-commands',
  'cli/test-check',
  'cli/test-compare',
  'cli/test-conventions',
  'cli/test-correct-rate',
  'cli/test-doubts',
  'cli/test-locale',
  'cli/test-plot-command',
  'cli/test-record',
  'cli/test-results',
  'devices/test-bands',
  'devices/test-bitalino',
  'devices/test-byte-stream',
  'devices/test-dataq',
  'devices/test-link-driver',
  'devices/test-link-host',
  'devices/test-link-network',
  'devices/test-replay',
  'devices/test-simulator-bands',
  'devices/test-simulator-device',
  'devices/test-simulator-model',
  'devices/test-text-decoder',
  'devices/test-text-driver',
  'faults/test-faults-recording',
  'faults/test-long-runs',
  'faults/test-rivals',
  'faults/test-venting',
  'formats/test-binary-readers',
  'formats/test-damaged-files',
  'formats/test-delimited',
  'formats/test-export',
  'formats/test-format-answers',
  'formats/test-framed-formats',
  'formats/test-lab-text',
  'formats/test-loading-exports',
  'formats/test-sources',
  'formats/test-time-stamps',
  'measure/test-arterial',
  'measure/test-beats',
  'measure/test-eda',
  'measure/test-features',
  'measure/test-flow-commands',
  'measure/test-flow-simulated',
  'measure/test-flow-study',
  'measure/test-flow',
  'measure/test-gauge-calibration',
  'measure/test-heart-rate',
  'measure/test-measure-again',
  'measure/test-oscillometry',
  'measure/test-pressure-command',
  'measure/test-pressure-exam',
  'measure/test-pressure-repeats',
  'measure/test-pressure',
  'measure/test-pulse-counter',
  'measure/test-range-lights',
  'measure/test-spectrum',
  'measure/test-spo2',
  'measure/test-variability',
  'measure/test-venous',
  'measure/test-wearable-watch',
  'plot/test-plot-geometry',
  'plot/test-plot-paint',
  'recording/test-conversion',
  'recording/test-filtered-series',
  'recording/test-folder',
  'recording/test-history',
  'recording/test-numbers',
  'recording/test-overview-cache',
  'recording/test-promises',
  'recording/test-recording',
  'recording/test-series',
  'report/test-long-notes',
  'report/test-report',
  'signal/test-filters',
  'signal/test-statistics',
]

window_tests = [
  'app/test-accessibility',
  'app/test-calibrate-page',
  'app/test-chart',
  'app/test-check-page',
  'app/test-decimal-comma',
  'app/test-device-dialog',
  'app/test-doubts-window',
  'app/test-examinations',
  'app/test-export-window',
  'app/test-faults-window',
  'app/test-flow-page',
  'app/test-heart-review',
  'app/test-long-text',
  'app/test-main-menu',
  'app/test-monitor',
  'app/test-presses',
  'app/test-pressure-page',
  'app/test-release',
  'app/test-report-dialog',
  'app/test-review',
  'app/test-start-page',
  'app/test-task-parts',
  'app/test-views',
  'app/test-wearable-window',
  'app/test-worn-pulse',
]

benchmarks = [
  'bench/bench-window',
]

support_dep = declare_dependency(
  link_whole: thread_sanitizer_help,
  link_with: static_library('support', support_sources, dependencies: core_dep, build_by_default: false),
  dependencies: core_dep,
  include_directories: '.',
)

# These replace functions of the C library, so only the tests named for faults have them.
faults_dep = declare_dependency(
  link_whole: static_library(
    'faults',
    'faults/clock.c',
    'faults/disk.c',
    dependencies: core_dep,
    include_directories: '.',
    build_by_default: false,
  ),
)

test_env = environment({
  # Mesa leaks when it is unloaded, past the reach of leaks.supp.
  'GDK_DEBUG': 'gl-disable',
  'G_DEBUG': 'gc-friendly',
  'G_SLICE': 'always-malloc',
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'GSETTINGS_BACKEND': 'memory',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp',
  'LC_ALL': 'C.UTF-8',
  'LANGUAGE': '',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'XDG_CACHE_HOME': meson.current_build_dir() / 'cache',
})

# The system need not have the locales of our translations, so the tests bring their own.
translated_locales = {'german': 'de_DE', 'swedish': 'sv_SE'}
languages = catalogues
localedef = find_program('localedef', required: false)
foreach language, locale : localedef.found() ? translated_locales : {}
  languages += custom_target(
    output: locale + '.UTF-8',
    command: [localedef, '--inputfile', locale, '--charmap=UTF-8', '@OUTPUT@'],
  )
endforeach

# A strict reader that we did not write. It has no pkg-config file.
edflib = cc.find_library('edf', required: false)

foreach path : library_tests
  name = path.split('/')[1]
  test(
    name.substring(5),
    executable(
      name,
      path + '.c',
      dependencies: [support_dep, edflib, name.contains('faults') ? faults_dep : []],
      build_by_default: false,
    ),
    depends: [cli, languages],
    env: test_env,
    protocol: 'tap',
    suite: path.split('/')[0],
    timeout: 300,
  )
endforeach

executable('simulate', 'accuracy/simulate.c', dependencies: support_dep, build_by_default: false)

with_display = find_program('with-display')
window_support_dep = declare_dependency(
  link_with: static_library(
    'window-support',
    window_support_sources,
    dependencies: [support_dep, app_dep],
    build_by_default: false,
  ),
  dependencies: [support_dep, app_dep],
)

foreach path : window_tests
  name = path.split('/')[1]
  program = executable(
    name,
    path + '.c',
    dependencies: [window_support_dep, name.contains('faults') ? faults_dep : []],
    build_by_default: false,
  )
  settings = {
    'depends': [app, cli, schemas, manual, languages],
    'env': test_env,
    'protocol': 'tap',
    'suite': 'app',
    'timeout': 600,
  }
  test(name.substring(5), with_display, args: program, kwargs: settings)
  foreach language, locale : name == 'test-accessibility' ? translated_locales : {}
    test(language, with_display, args: ['env', f'PL_TEST_LOCALE=@locale@.UTF-8', program], kwargs: settings)
  endforeach
endforeach

foreach path : benchmarks
  executable(path.split('/')[1], path + '.c', dependencies: window_support_dep, build_by_default: false)
endforeach

subdir('firmware')
subdir('fuzz')
