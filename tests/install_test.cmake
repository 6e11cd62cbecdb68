# Installs BUILD under a prefix in FOLDER, moves that, and solves an installed example from elsewhere.
cmake_minimum_required(VERSION 3.25)

function(expect code text)
    execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${FOLDER}/elsewhere
        RESULT_VARIABLE ended OUTPUT_VARIABLE said ERROR_VARIABLE said)
    if(NOT ended STREQUAL code OR NOT said MATCHES "${text}")
        message(FATAL_ERROR "${ARGN}\nshould end with ${code} and say '${text}', but ended with ${ended}:\n${said}")
    endif()
endfunction()

file(REMOVE_RECURSE ${FOLDER})
file(MAKE_DIRECTORY ${FOLDER}/elsewhere)
# DESTDIR keeps even absolute destinations in FOLDER. Naming the component spares a real installation's manifest.
set(ENV{DESTDIR} ${FOLDER})
expect(0 Installing ${CMAKE_COMMAND} --install ${BUILD} --prefix "/first prefix" --component Unspecified)
set(prefix "${FOLDER}/moved prefix")
file(RENAME "${FOLDER}/first prefix" ${prefix})

file(GLOB_RECURSE examples RELATIVE ${SOURCE} ${SOURCE}/projects/*)
list(FILTER examples EXCLUDE REGEX "\\.pyc?$")
file(GLOB_RECURSE installed RELATIVE ${prefix}/${DATA}/islet ${prefix}/${DATA}/islet/projects/*)
if(NOT installed STREQUAL examples)
    message(FATAL_ERROR "The installed examples are\n${installed}\nand should be\n${examples}")
endif()

set(solve run ${prefix}/${DATA}/islet/projects/feeder-33-bus.json --set day.hours=2 --json)
set(solved "\"status\": ?\"optimal\"")
expect(0 ${solved} ${prefix}/${BIN}/islet ${solve})

file(CREATE_LINK ${prefix}/${BIN}/islet ${FOLDER}/elsewhere/link SYMBOLIC)
expect(0 ${solved} ${FOLDER}/elsewhere/link ${solve})

# This shows that it was the installed solver that ran.
file(REMOVE ${prefix}/${LIBEXEC}/islet/islet-solver)
expect(1 "no program islet-solver in .*moved prefix" ${prefix}/${BIN}/islet ${solve})

file(REMOVE_RECURSE ${FOLDER})
