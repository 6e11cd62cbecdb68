# Unoptimised and instrumented, the engine would miss the time limits of its larger studies.
if(ISLET_SANITIZE MATCHES address)
    add_compile_options(-O1)
    target_compile_options(islet_precompiled PRIVATE -O1)
endif()

islet_layer(model)
islet_layer(network USES model SEES network/radial)
# The sweep's loops over lanes must be unrolled.
if(NOT MSVC)
    set_source_files_properties(network/radial/batch_flow.cpp PROPERTIES COMPILE_OPTIONS -O3 SKIP_PRECOMPILE_HEADERS ON)
endif()

# The helper alone links CBC and Clp; the rest of Islet sees only its protocol.
add_executable(islet-solver solver/main.cpp solver/coin_backend.cpp solver/sifting.cpp)
target_include_directories(islet-solver PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(islet-solver PRIVATE PkgConfig::CBC fmt::fmt Threads::Threads)
add_library(islet_solver INTERFACE)
set_target_properties(islet_solver PROPERTIES ISLET_LAYERS solver)

islet_layer(uncertainty USES model LINKS Eigen3::Eigen Boost::headers)
islet_layer(optimise USES uncertainty solver LINKS Qt6::Core Eigen3::Eigen)
add_dependencies(islet_optimise islet-solver)
# The path is relative, so that an installation can be moved.
file(RELATIVE_PATH solver_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/islet)
target_compile_definitions(islet_optimise PRIVATE ISLET_SOLVER_FOLDER="${solver_folder}")

islet_layer(weather USES model)
islet_layer(results USES model)
islet_layer(economics USES model)
islet_layer(audit USES results)
islet_layer(devices USES optimise network results)
islet_layer(formulation USES devices SEES network/radial)
islet_layer(studies USES formulation audit weather economics)
islet_layer(io USES studies PRECOMPILE <nlohmann/json.hpp>
    LINKS Qt6::Core SQLite::SQLite3 nlohmann_json::nlohmann_json EXPAT::EXPAT Iconv::Iconv ZLIB::ZLIB
          PkgConfig::TABLES)
islet_layer(report USES io)
islet_layer(teaching USES io)
if(ISLET_SANITIZE)
    # The readers race no clock, and take three times as long to build when optimised.
    target_compile_options(islet_io PRIVATE -O0)
endif()

# The engine carries the catalogue, so that a project may name its conductors with no studio at hand.
set(catalogue ${PROJECT_SOURCE_DIR}/resources/catalogue.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue})
file(READ ${catalogue} catalogue_text)
file(CONFIGURE OUTPUT generated/catalogue_text.inc CONTENT "R\"json(@catalogue_text@)json\"\n" @ONLY)
file(CONFIGURE OUTPUT generated/version_text.inc CONTENT "\"@PROJECT_VERSION@\"\n" @ONLY)
target_include_directories(islet_io PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
