find_package(GTest REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Test)
include(GoogleTest)

# A German locale, built here so that the machine needs none. Without it, those tests are skipped.
set(locale_folder ${CMAKE_CURRENT_BINARY_DIR}/locales)
find_program(LOCALEDEF_PROGRAM localedef)
if(LOCALEDEF_PROGRAM AND NOT EXISTS ${locale_folder}/de_DE.UTF-8/LC_NUMERIC)
    file(MAKE_DIRECTORY ${locale_folder})
    execute_process(COMMAND ${LOCALEDEF_PROGRAM} -i de_DE -f UTF-8 ${locale_folder}/de_DE.UTF-8 ERROR_QUIET)
endif()

set(test_timeout_s 300)
if(ISLET_SANITIZE)
    set(test_timeout_s 1500)
endif()

function(islet_test_program name)
    cmake_parse_arguments(arg "" "" "FOLDERS;LINKS;PRECOMPILE" ${ARGN})
    list(TRANSFORM arg_FOLDERS APPEND /*.cpp)
    file(GLOB sources CONFIGURE_DEPENDS ${arg_FOLDERS})
    add_executable(${name} ${sources})
    islet_unity_by_folder(${name})
    target_link_libraries(${name} PRIVATE islet_test_support GTest::gmock ${arg_LINKS})
    target_precompile_headers(${name} PRIVATE ${ISLET_STANDARD_HEADERS} <gmock/gmock.h> ${arg_PRECOMPILE})
    target_compile_options(${name} PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
    gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${test_timeout_s})
endfunction()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(islet_test_support STATIC ${support_sources})
islet_unity_by_folder(islet_test_support)
target_include_directories(islet_test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(islet_test_support PUBLIC islet_report islet_teaching Qt6::Core PRIVATE Eigen3::Eigen)
target_compile_options(islet_test_support PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O1>)
target_compile_definitions(islet_test_support PRIVATE
    ISLET_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" ISLET_LOCALE_FOLDER="${locale_folder}")

islet_test_program(islet-engine-tests FOLDERS model economics network uncertainty optimise audit studies weather io
    report teaching app docs
    LINKS nlohmann_json::nlohmann_json PkgConfig::TABLES PRECOMPILE <nlohmann/json.hpp> <QProcess> <QTemporaryDir>)
add_dependencies(islet-engine-tests islet)
islet_test_program(islet-studio-tests FOLDERS ui
    LINKS islet_ui Qt6::Test Qt6::PrintSupport ${QCUSTOMPLOT_LIBRARY} PRECOMPILE <QtWidgets> <QTest> <qcustomplot.h>)

add_test(NAME Installation.RunsAnExampleAfterItIsMoved
    COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR}
            -DFOLDER=${CMAKE_CURRENT_BINARY_DIR}/installation -DBIN=${CMAKE_INSTALL_BINDIR}
            -DLIBEXEC=${CMAKE_INSTALL_LIBEXECDIR} -DDATA=${CMAKE_INSTALL_DATADIR}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/install_test.cmake)
set_tests_properties(Installation.RunsAnExampleAfterItIsMoved PROPERTIES TIMEOUT 300)

file(GLOB engine_benchmarks CONFIGURE_DEPENDS benchmarks/*.cpp)
add_executable(islet-benchmarks ${engine_benchmarks})
islet_unity_by_folder(islet-benchmarks)
target_link_libraries(islet-benchmarks PRIVATE islet_test_support)
file(GLOB studio_benchmarks CONFIGURE_DEPENDS benchmarks/studio/*.cpp)
add_executable(islet-studio-benchmarks ${studio_benchmarks})
islet_unity_by_folder(islet-studio-benchmarks)
target_link_libraries(islet-studio-benchmarks PRIVATE islet_test_support islet_ui Qt6::Test)
add_custom_target(benchmarks COMMAND islet-benchmarks COMMAND islet-studio-benchmarks DEPENDS islet USES_TERMINAL)

# Only Clang has libFuzzer. Other builds compile the entry point too, so that it stays sound.
add_library(islet_fuzz_entry OBJECT fuzz/parsers.cpp)
target_link_libraries(islet_fuzz_entry PUBLIC islet_io)
if(ISLET_FUZZ)
    add_executable(islet-fuzz)
    target_link_libraries(islet-fuzz PRIVATE islet_fuzz_entry)
    target_link_options(islet-fuzz PRIVATE -fsanitize=fuzzer)
endif()
