set(CMAKE_AUTOMOC ON)
islet_layer(ui FOLDER ${CMAKE_CURRENT_SOURCE_DIR} USES report teaching
    LINKS ${QCUSTOMPLOT_LIBRARY} Qt6::PrintSupport Qt6::Svg
    PRECOMPILE <QtWidgets> <qcustomplot.h>)
target_link_libraries(islet_ui PUBLIC Qt6::Widgets)
set_source_files_properties(window/studio.cpp PROPERTIES COMPILE_DEFINITIONS ISLET_VERSION="${PROJECT_VERSION}")
if(NOT MSVC)
    # The studio spends its time inside Qt, and this builds in half the time.
    target_compile_options(islet_ui PRIVATE $<$<CONFIG:Release>:-O1>)
endif()

file(GLOB_RECURSE resources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/*)
qt_add_resources(islet_ui resources PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${resources})
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/projects/*.json
    ${PROJECT_SOURCE_DIR}/projects/lessons/*.json)
qt_add_resources(islet_ui examples PREFIX /examples BASE ${PROJECT_SOURCE_DIR}/projects FILES ${examples})
file(GLOB manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/images/*.png)
qt_add_resources(islet_ui manual PREFIX /docs BASE ${PROJECT_SOURCE_DIR}/docs FILES ${manual})
