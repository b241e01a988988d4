cli_sources += files('catalogue.cpp', 'correction.cpp', 'download.cpp', 'eq.cpp')
# Only its headers: download.cpp loads the library when it is first needed.
curl_dep = dependency('libcurl', include_type: 'system').partial_dependency(compile_args: true)
