# Compiles each folder of a target as one unit. Most of a file's time goes on instantiating the same templates
# as its neighbours, so this more than halves a cold build. Names private to a file must differ within a folder.
function(islet_unity_by_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${ISLET_UNITY} UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(GET source PARENT_PATH folder)
        # The folders of the devices are too small for a unit each.
        string(REGEX REPLACE "/engine/devices/[^/]+$" "/engine/devices" folder "${folder}")
        cmake_path(GET folder FILENAME group)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# A device's data lies in its folder, and belongs to the model.
set(ISLET_MODEL_FILES "devices/[a-z_]+/(data|storage_fields)[.][ch]pp$")

# islet_layer(NAME [FOLDER path] [USES layer...] [SEES folder...] [LINKS library...] [PRECOMPILE header...])
#
# Makes the folder NAME a library. Its files may include headers of the layers that it uses,
# directly or through another layer; any other include fails the build. It does not pass on what it only sees.
function(islet_layer name)
    cmake_parse_arguments(arg "" FOLDER "USES;SEES;LINKS;PRECOMPILE" ${ARGN})
    set(folder ${CMAKE_CURRENT_SOURCE_DIR}/${name})
    if(arg_FOLDER)
        set(folder ${arg_FOLDER})
    endif()
    cmake_path(GET folder PARENT_PATH include_root)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.hpp)
    if(name STREQUAL model)
        file(GLOB_RECURSE data CONFIGURE_DEPENDS ${include_root}/devices/*pp)
        list(FILTER data INCLUDE REGEX ${ISLET_MODEL_FILES})
        list(APPEND sources ${data})
    else()
        list(FILTER sources EXCLUDE REGEX ${ISLET_MODEL_FILES})
    endif()

    set(allowed ${name})
    foreach(used IN LISTS arg_USES)
        get_target_property(inherited islet_${used} ISLET_LAYERS)
        list(APPEND allowed ${inherited})
    endforeach()
    list(REMOVE_DUPLICATES allowed)
    string(JOIN "," allowed_text ${allowed} ${arg_SEES})

    set(stamp ${CMAKE_CURRENT_BINARY_DIR}/${name}.includes-checked)
    add_custom_command(OUTPUT ${stamp}
        COMMAND ${CMAKE_COMMAND} -DFOLDER=${folder} -DALLOWED=${allowed_text} -DSTAMP=${stamp}
                -DMODEL_FILES=${ISLET_MODEL_FILES} -P ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake
        DEPENDS ${sources} COMMENT "Checking the includes of ${name}" VERBATIM)

    add_library(islet_${name} STATIC ${sources} ${stamp})
    islet_unity_by_folder(islet_${name})
    set_target_properties(islet_${name} PROPERTIES ISLET_LAYERS "${allowed}")
    target_include_directories(islet_${name} PUBLIC ${include_root})
    list(TRANSFORM arg_USES PREPEND islet_)
    target_link_libraries(islet_${name} PUBLIC ${arg_USES} fmt::fmt Threads::Threads PRIVATE ${arg_LINKS})
    if(arg_PRECOMPILE)
        target_precompile_headers(islet_${name} PRIVATE ${ISLET_STANDARD_HEADERS} ${arg_PRECOMPILE})
    elseif(NOT arg_LINKS)
        target_precompile_headers(islet_${name} REUSE_FROM islet_precompiled)
    endif()
endfunction()

set(ISLET_STANDARD_HEADERS <algorithm> <chrono> <cmath> <complex> <filesystem> <functional> <map> <memory>
    <optional> <set> <span> <stop_token> <string> <unordered_map> <variant> <vector> <fmt/format.h>)

file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cpp CONTENT "")
add_library(islet_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(islet_precompiled PRIVATE fmt::fmt Threads::Threads)
target_precompile_headers(islet_precompiled PRIVATE ${ISLET_STANDARD_HEADERS})
