install(TARGETS islet)
install(TARGETS islet-solver DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/islet)

set(data ${CMAKE_INSTALL_DATADIR})
set(manual ${CMAKE_INSTALL_DATAROOTDIR}/doc/islet)
# Folders would otherwise take their modes from the umask of whoever installs.
set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

install(DIRECTORY ${PROJECT_SOURCE_DIR}/projects DESTINATION ${data}/islet
    PATTERN *.py EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${manual})
install(FILES ${PROJECT_SOURCE_DIR}/README.md copyright DESTINATION ${manual})
install(FILES islet.desktop DESTINATION ${data}/applications)
install(FILES islet-mime.xml DESTINATION ${data}/mime/packages RENAME islet.xml)
install(FILES ${PROJECT_SOURCE_DIR}/resources/icons/islet.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
install(FILES islet.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

# These libraries are compiled in, so no dependency brings their notices along.
foreach(package libboost1.74-dev libcli11-dev libeigen3-dev nlohmann-json3-dev)
    install(FILES /usr/share/doc/${package}/copyright DESTINATION ${manual}/licences RENAME ${package} OPTIONAL)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME islet)
set(CPACK_PACKAGE_CONTACT "Islet developers <islet@example.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "studio for planning microgrids")
set(CPACK_PACKAGE_DESCRIPTION [[
Islet runs power flows, least-cost schedules and restorations on a radial
network, and finds what to build at which bus and what it saves. Plans are
checked against an exact AC power flow. Everything also runs from the
command line.]])
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS ${CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS})
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/tidy_package.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What is loaded at run time, which dpkg-shlibdeps cannot see. The xcb and offscreen platforms are in libqt6gui6,
# the others in qt6-qpa-plugins, and the SVG icon plugin is in libqt6svg6.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libqt6gui6, qt6-qpa-plugins, libqt6svg6, fonts-dejavu-core, tzdata")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-wqy-microhei | fonts-noto-cjk")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS qt6-wayland)
include(CPack)
